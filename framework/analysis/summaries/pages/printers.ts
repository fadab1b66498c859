import { testTruthy } from "../../domain/branches";
import { identity } from "../../domain/Identity";
import type { Call, Result, Text, Value } from "../../domain/model";
import { current, pathWith } from "../../domain/paths";
import { markup, noText, piecesOf, textOf, unescapedPartsOf } from "../../domain/texts";
import { constant, inputsOf, isNullish, madeAt, numberOf, trailOf } from "../../domain/values";
import { ts } from "../../program/compiler";
import { methodCalledBy, nodesIn } from "../../program/syntax";
import { textsBefore, viewOf, type View } from "../../program/View";
import { nameReadFromLocals } from "../../program/viewNames";
import type { Format } from "../commands/answerOf";
import type { ViewEvent } from "./Page";

/** After HTML that ends like this, a page means to show markup as text, or the browser decodes it again. */
const quotingHtml = /(=\s*("[^"]*|'[^']*)|<(pre|code|textarea)\b[^>]*>\s*)$/i;

/** A layout that is walked on its own cannot know that its `body` is HTML. */
const unknownBody = identity.named("variable", "body");

/** The functions through which a view prints, by their names in its code. */
export function printersOf(
  view: View,
  format: Format,
  includes: readonly ts.Node[],
  record: (event: ViewEvent) => void,
): Record<string, (call: Call) => Result[]> {
  const { literals } = view.code!;
  const print = (
    { path, node }: Call,
    text: Text,
    unescaped: Value[] = [],
    escapesHtml = false,
  ): Result[] => {
    record({ kind: "print", node, path, unescaped, escapesHtml });
    const output: Text = { kind: "sequence", parts: [path.output ?? noText, text] };
    return [{ value: constant(undefined), path: pathWith(path, { output }) }];
  };
  const isQuoted = ({ node }: Call): boolean => quotingHtml.test(textsBefore(node).at(-1) ?? "");

  return {
    escapeFn: (call) => [{ value: markup(madeAt(call), printed(call, false)), path: call.path }],
    __append: (call) => print(call, printed(call, true)),
    __literal: (call) =>
      print(call, {
        kind: "literal",
        node: call.node,
        includes,
        ...literals[numberOf(call.args[0]!)!]!,
      }),
    __escaped: (call) => {
      const spoils =
        format === "html" && markupIn(call.args[0]).some(suffersEscaping) && !isQuoted(call);
      // Spoilt HTML is printed as it was meant, so that its links and forms are checked in the same run.
      return print(call, printed(call, spoils), [], spoils);
    },
    __raw: (call) => {
      const [value = constant(undefined)] = call.args;
      const isEmpty = testTruthy(value, call.path).every(({ holds }) => !holds);
      const isHarmless = format === "text" || isEmpty || value.content.id === unknownBody;
      return print(
        call,
        printed(call, true),
        isHarmless ? [] : unescapedPartsOf(current(value, call.path)),
      );
    },
  };
}

/** What a tag prints for its argument. */
function printed({ args: [value], node, path }: Call, raw: boolean): Text {
  if (value && isFromStandIn(value)) return { kind: "hole", node, path };
  if (!value || isNullish(value)) return noText;
  const convert = (text: Text): Text => {
    switch (text.kind) {
      case "literal":
        return raw ? text : { ...text, text: text.text.replace(/[&<>"']/g, entityOf) };
      case "hole":
        return { ...text, raw, tag: node, path };
      case "markup":
        return raw ? text : { kind: "hole", node, value, path };
      case "url":
        return text;
      default:
        return { ...text, parts: text.parts.map(convert) };
    }
  };
  return convert(textOf(current(value, path), node));
}

/** As `user.id` after a view's `user = user || {}`. No request may take that way, so it breaks no link. */
function isFromStandIn(value: Value): boolean {
  const made = isNullish(value) ? trailOf(inputsOf(value)[0]).at(-1) : undefined;
  return !!made && ts.isObjectLiteralExpression(made) && !made.properties[0] && !!viewOf(made);
}

function entityOf(character: string): string {
  return `&#${character.charCodeAt(0)};`;
}

/** The parts of a value that are HTML already. */
function markupIn(value: Value | undefined): Text[] {
  const within = (text: Text): Text[] => {
    if ("parts" in text) return text.parts.flatMap(within);
    return text.kind === "markup" ? [text] : [];
  };
  return value?.content.kind === "text" ? within(value.content.text) : [];
}

function suffersEscaping(text: Text): boolean {
  return piecesOf(text).some((piece) =>
    piece.kind === "literal" ? /<|&#?\w+;/.test(piece.text) : piece.kind === "url" || !piece.raw,
  );
}

/** Whether an include makes text that nothing takes. */
export function isDropped({ parent }: ts.Node, text: Text): boolean {
  const isInForEach = ts.isArrowFunction(parent) && methodCalledBy(parent.parent) === "forEach";
  return (
    (isInForEach || ts.isExpressionStatement(parent)) &&
    piecesOf(text).some((piece) => piece.kind !== "literal" || piece.text.trim() !== "")
  );
}

/** Whether a layout neither names `body` nor has a partial print it. */
export function losesBody({ code }: View, text: Text, body: Text): boolean {
  const readsBody = (node: ts.Node): node is ts.Node => nameReadFromLocals(node) === "body";
  if (!code || code.variables.has("body") || nodesIn(code.body, readsBody).length > 0) return false;
  const shown = new Set(piecesOf(text));
  const pieces = piecesOf(body);
  // What a partial does to the body may leave no more of it than a hole.
  const mayHideIt = [...shown].some((piece) => piece.kind === "hole" && piece.raw);
  return pieces.length > 0 && !mayHideIt && !pieces.some((piece) => shown.has(piece));
}
