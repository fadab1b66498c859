import { ts } from "../../program/compiler";
import { contains, declaredName, methodCalledBy, namePathOf, targetOf } from "../../program/syntax";
import { attributeOf, textIn, type Element } from "./elements";
import type { Form } from "./Link";

/** Whether Alpine or Vue computes this attribute in the browser. */
export function isBound({ attrs }: Element, attribute: string): boolean {
  return attrs.some(({ name }) =>
    ["", "x-bind", "v-bind"].some((one) => name === `${one}:${attribute}`),
  );
}

/** Whether a form's own attributes hand it to a script. */
export function hasHandler(form: Element): boolean {
  if (isBound(form, "action")) return true;
  // A form with a method is meant for the browser, and its handler only asks or validates.
  if (attributeOf(form, "method") !== undefined) return false;
  return form.attrs.some(({ name, value }) => {
    const isHandler = name === "onsubmit" || /^(@|[xv]-on:)submit\b/.test(name);
    return isHandler && (name.includes(".prevent") || contains(parseScript(value), stopsEvent));
  });
}

export function parseScript(text: string): ts.SourceFile {
  return ts.createSourceFile("script.js", text, ts.ScriptTarget.Latest);
}

/** Whether a script looks a form up by its id or class, and gives it an action or keeps it from being sent. */
export function takesOver(
  script: ts.SourceFile,
  { id, classes }: Form,
  method: string | undefined,
): boolean {
  const own = [...(id ? [`#${id}`] : []), ...classes.map((name) => `.${name}`)];
  const selectors = new Set<unknown>(own.flatMap((selector) => [selector, `form${selector}`]));
  const findsForm = (node: ts.Node): boolean => {
    const text = firstTextOf(node);
    return selectors.has(methodCalledBy(node) === "getElementById" ? `#${text}` : text);
  };
  if (!contains(script, findsForm)) return false;
  return contains(script, (node) => setsAction(node) || (method === "GET" && stopsEvent(node)));
}

/** Whether a script may add a field of this name: it sets a `name` to it, appends it, or has it in HTML. */
export function mayAddField(script: ts.SourceFile, name: string): boolean {
  const isName = (node: ts.Node | undefined): boolean =>
    node !== undefined && ts.isStringLiteralLike(node) && node.text === name;
  return contains(script, (node) => {
    if (ts.isBinaryExpression(node))
      return namePathOf(node.left)?.at(-1) === "name" && isName(node.right);
    if (ts.isPropertyAssignment(node))
      return declaredName(node) === "name" && isName(node.initializer);
    if (ts.isCallExpression(node)) {
      const [first, second] = node.arguments;
      return firstTextOf(node) === "name" ? isName(second) : second && isName(first);
    }
    const isText = ts.isStringLiteral(node) || ts.isTemplateLiteralToken(node);
    return (
      isText &&
      node.text.includes("<") &&
      [`name="${name}"`, `name='${name}'`].some((one) => node.text.includes(one))
    );
  });
}

/** The first argument of a call, if it is a string. */
function firstTextOf(node: ts.Node): string | undefined {
  const first = ts.isCallExpression(node) ? node.arguments[0] : undefined;
  return first && ts.isStringLiteralLike(first) ? first.text : undefined;
}

function setsAction(node: ts.Node): boolean {
  const target = targetOf(node);
  if (target) return ts.isPropertyAccessExpression(target) && target.name.text === "action";
  return firstTextOf(node) === "action" && (node as ts.CallExpression).arguments.length > 1;
}

function stopsEvent(node: ts.Node): boolean {
  if (ts.isReturnStatement(node)) return node.expression?.kind === ts.SyntaxKind.FalseKeyword;
  return namePathOf(node)?.at(-1) === "preventDefault";
}

export function inlineScripts(elements: readonly Element[]): string[] {
  return elements.filter(({ tagName }) => tagName === "script").map(textIn);
}
