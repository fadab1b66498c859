import { ts } from "ts-morph";
import { didYouMean } from "../../errors";
import type { Remark, Verdict } from "../Finding";
import type { Model, ViewModel } from "../Model";
import { descendants } from "../source/descendants";
import { isRetyped } from "../source/isRetyped";
import { isViewVariable } from "../source/isViewVariable";
import { mayHaveChanged } from "../source/mayHaveChanged";
import { isScript } from "../source/isScript";
import { isPromise, membersOf } from "../source/typeOf";
import { codeOfView } from "../views/Views";
import { judgeAbsence } from "./judgeAbsence";
import { mayBeToldApart } from "./mayBeToldApart";
import { listOf, quote } from "./wording";

// The compiler's complaints that mean a broken page. JavaScript forgives the others.
const noProperty = new Set([2339, 2551, 2568, 2576, 7053]);
const misuse = new Set([2349, 2351, 2488, 2495, 2554, 2555, 6234]);
const wrongArgument = 2345;
const maybeAbsent = new Set([2531, 2532, 2533, 18047, 18048, 18049]);

/** A view misuses a type. */
export function* checkTypes(model: Model): Iterable<Remark> {
  const { program } = model.sources;
  for (const view of model.views.values()) {
    const file = codeOfView(view, model.sources);
    if (!file) continue;
    for (const { code, start = 0, length = 0, messageText } of program.getSemanticDiagnostics(
      file,
    )) {
      const node = nodeAt(file, start, start + length);
      const text = typeof messageText === "string" ? messageText : messageText.messageText;
      let verdict: Verdict;
      if (noProperty.has(code)) verdict = judgeProperty(node, view, model);
      else if (maybeAbsent.has(code)) verdict = judgeAbsence(node, view, model.sources);
      else if (misuse.has(code)) verdict = judgeUse(node, code, text, model);
      else if (code === wrongArgument) verdict = judgeArgument(node, text, model);
      if (verdict) yield { site: model.siteOf(node), ...verdict };
    }
  }
}

function nodeAt(node: ts.Node, start: number, end: number): ts.Node {
  const child = ts.forEachChild(node, (one) =>
    one.pos <= start && one.end >= end ? one : undefined,
  );
  return child ? nodeAt(child, start, end) : node;
}

function judgeProperty(node: ts.Node, view: ViewModel, model: Model): Verdict {
  const { checker } = model.sources;
  const read = ts.isElementAccessExpression(node) ? node : node.parent;
  const label = ts.isElementAccessExpression(node) ? node.argumentExpression : node;
  if (!ts.isStringLiteralLike(label) && (!ts.isIdentifier(label) || label !== node))
    return undefined;
  const owner = ts.isBindingElement(read) ? read.parent : (read as ts.AccessExpression).expression;
  if (!owner || isAssigned(read)) return undefined;
  const name = label.text;
  const whole = checker.getTypeAtLocation(owner).getNonNullableType();
  const members = membersOf(whole).map((type) => checker.getApparentType(type));
  const lacking = members.filter((type) => !type.getProperty(name) && !type.getStringIndexType());
  const known = members.flatMap((type) => type.getProperties().map((one) => one.name));
  if (lacking.length === 0 || known.length === 0) return undefined;

  const near = known.includes(name) ? "" : didYouMean(name, known);
  const subject = (fallback?: string): string =>
    ts.isBindingElement(read) ? (fallback ?? "This") : quote(owner, fallback);
  const shown = checker.typeToString(lacking.length < members.length ? lacking[0]! : whole);
  const unsure = {
    code: "unchecked" as const,
    message: `Whether ${subject("this")} has "${name}" here could not be worked out.`,
  };
  if (isRetyped(owner, model.sources) || whole.symbol?.name === "Object") return unsure;
  if (lacking.length < members.length) {
    if (isTested(read)) return undefined;
    if (mayBeToldApart(owner, view, model.sources)) return unsure;
    if (lacking.every(isLiteral) && !isUsed(read)) return undefined;
    if (isHarmlessLeftover(read, owner, lacking, checker)) return unsure;
    // Data such as JSON can have any shape.
    if (!known.includes(name)) return unsure;
    const message = `${subject()} can be of type ${shown}, which has no property "${name}". Test for it first.`;
    return { code: "view-type", message };
  }
  // An object literal's type lists what it started with, and options are left out on purpose.
  if (!near && lacking.every(isLiteral) && (isTested(read) || ts.isBindingElement(read)))
    return unsure;
  if (!near && lacking.some((type) => mayHaveChanged(owner, type, model.sources))) return unsure;
  if (lacking.some(isUndeclared)) {
    if (node.getSourceFile().text.includes(`.${name} =`)) return undefined;
    if (isWritten(name, model.sources)) return unsure;
  }
  const fix = isPromise(whole)
    ? " Await it before saving it."
    : near ||
      ` It has ${listOf(
        known.filter((one) => /^[a-z]/i.test(one)),
        "and",
        8,
      )}.`;
  return {
    code: "view-type",
    message: `${subject()} has no property "${name}": its type is ${shown}.${fix}`,
  };
}

function judgeUse(node: ts.Node, code: number, text: string, { sources }: Model): Verdict {
  const { checker } = sources;
  const subject = ts.isPropertyAccessExpression(node.parent) ? node.parent : node;
  const type = checker.getTypeAtLocation(subject);
  if (code === 2554 || code === 2555) {
    // Extra arguments are ignored, as in `list.map(format)`.
    const [wanted = 0, given = 0] = [/\d+/, /\d+(?=\.$)/].map((one) => Number(one.exec(text)));
    return given < wanted
      ? { code: "view-type", message: `${subject.getText()}: ${text}` }
      : undefined;
  }
  if (isRetyped(subject, sources)) return undefined;
  const vague = type.getNonNullableType().isUnion() && !(type.flags & ts.TypeFlags.Boolean);
  const nullable = type !== type.getNonNullableType();
  if (vague || nullable || type.flags & (ts.TypeFlags.Never | ts.TypeFlags.Unknown))
    return undefined;
  const fault = code === 2488 || code === 2495 ? "looped over" : "called";
  const fix = isPromise(type) ? " Await it before saving it." : "";
  const message = `${subject.getText()} cannot be ${fault}: its type is ${checker.typeToString(type)}.${fix}`;
  return { code: "view-type", message };
}

/** Only for the app's own helpers, and only an argument that is of another kind altogether. */
function judgeArgument(node: ts.Node, text: string, { sources }: Model): Verdict {
  const { checker } = sources;
  if (!ts.isCallExpression(node.parent) || !ts.isExpression(node)) return undefined;
  const declaration = checker.getResolvedSignature(node.parent)?.declaration;
  const wanted = checker.getContextualType(node);
  if (!declaration || !wanted || sources.originOf(declaration) !== "app") return undefined;
  if (isScript(declaration)) return undefined;
  const kindsOf = (type: ts.Type): boolean[] =>
    membersOf(type.getNonNullableType()).map(({ flags }) =>
      Boolean(flags & ts.TypeFlags.StructuredType),
    );
  const given = kindsOf(checker.getTypeAtLocation(node));
  const fits = given.some((kind) => kindsOf(wanted).includes(kind));
  return fits ? undefined : { code: "view-type", message: text };
}

/** Reading from what `a && b` leaves of `a` does no harm, and from a list it may be filtered out. */
function isHarmlessLeftover(
  read: ts.Node,
  owner: ts.Node,
  lacking: readonly ts.Type[],
  checker: ts.TypeChecker,
): boolean {
  const onlyFalsy = membersOf(checker.getTypeAtLocation(owner).getNonNullableType())
    .filter((type) => lacking.includes(checker.getApparentType(type)))
    .every((type) => /^(false|0|"")$/.test(checker.typeToString(type)));
  const given = isViewVariable(checker.getSymbolAtLocation(owner)?.valueDeclaration);
  return onlyFalsy && !(given && isUsed(read));
}

function isLiteral(type: ts.Type): boolean {
  return Boolean(type.symbol?.flags & ts.SymbolFlags.ObjectLiteral);
}

/** Plain JavaScript adds properties without declaring them. */
function isUndeclared(type: ts.Type): boolean {
  return type.symbol?.declarations?.some(isScript) ?? false;
}

function isWritten(name: string, sources: Model["sources"]): boolean {
  const added = (file: ts.SourceFile): boolean =>
    descendants(file, ts.isObjectLiteralExpression).some(
      ({ parent, properties }) =>
        (ts.isBinaryExpression(parent) ||
          (ts.isCallExpression(parent) &&
            /\.(push|unshift|splice|set|add|assign)$/.test(parent.expression.getText()))) &&
        properties.some((one) => one.name?.getText() === name),
    );
  return (
    sources.changedNames.has(name) ||
    sources.appFiles.some((file) => file.text.includes(name) && added(file))
  );
}

function isAssigned(node: ts.Node): boolean {
  const { parent } = node;
  return (
    ts.isBinaryExpression(parent) && parent.left === node && parent.operatorToken.getText() === "="
  );
}

/** Whether the view goes on to call the value or to read from it. */
function isUsed(node: ts.Node): boolean {
  const { parent } = node;
  const goesOn = ts.isPropertyAccessExpression(parent) || ts.isCallExpression(parent);
  return goesOn && parent.expression === node;
}

/** Whether the view is ready for the value to be missing. */
function isTested(node: ts.Node): boolean {
  const { parent } = node;
  if (ts.isBindingElement(node)) return node.initializer !== undefined;
  if (ts.isParenthesizedExpression(parent)) return isTested(parent);
  if (ts.isConditionalExpression(parent)) return parent.condition === node;
  if (ts.isBinaryExpression(parent))
    return /^(&&|\|\||\?\?|[!=]==?)$/.test(parent.operatorToken.getText());
  const asks =
    ts.isIfStatement(parent) || ts.isPrefixUnaryExpression(parent) || ts.isTypeOfExpression(parent);
  return asks || (ts.isOptionalChain(parent) && parent.expression === node);
}
