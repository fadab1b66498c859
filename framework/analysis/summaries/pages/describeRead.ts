import { identitiesIn, identity, isPartOf, type Identity } from "../../domain/Identity";
import type { Path, Place, Value } from "../../domain/model";
import { current } from "../../domain/paths";
import { trailOf } from "../../domain/values";
import type { AppProgram } from "../../program/AppProgram";
import { ts } from "../../program/compiler";
import { equalityOperators, isNamed, logicalOperators, namePathOf } from "../../program/syntax";
import { operatorOf, orderOperators } from "../../program/syntax";
import { testsAround } from "../../program/testsAround";
import type { Read } from "./Page";

/** What is known where `owner`, written as `expression`, is read from. `includes` are the calls that led to the view. */
export function describeRead(
  owner: Value,
  at: Place,
  includes: readonly ts.Node[],
  expression: ts.Node,
): Read {
  const { node, path, frame } = at;
  const { content } = current(owner, path);
  const includers = includes.map((call) => call.getSourceFile());
  // What has a truthy property is there itself.
  const hasTruthyPart = [...path.facts].some(
    ([about, { truthy }]) => truthy && isPartOf(about, content.id),
  );
  const mayBe = (hasTruthyPart ? [] : [null, undefined]).filter((one) =>
    content.kind === "unknown"
      ? !path.facts.get(content.id)?.excluded.includes(one)
      : content.kind === "constant" && content.value === one,
  );
  const subject = pathOf(expression) ?? [];
  const isUntested =
    mayBe.length > 0 &&
    !isInHelper(node) &&
    !commandMayHaveTested(content.id, path, frame.interpreter.app) &&
    [node, ...includes].flatMap(testsAround).every((test) => saysNothingOf(subject, test));
  const name = ts.isPropertyAccessExpression(node) ? node.name.text : "";
  const isFound =
    (content.kind === "object" && content.members.has(name)) ||
    path.changes.has(identity.property(content.id, name));
  return { mayBe, includers, isUntested, isFound };
}

/** A function that the view names may be called only after a test. */
function isInHelper(node: ts.Node): boolean {
  const isHelper = (one: ts.Node): boolean =>
    ts.isFunctionLike(one) && !ts.isCallExpression(one.parent) && !ts.isSourceFile(one.parent);
  return ts.findAncestor(node, isHelper) !== undefined;
}

/** A command may know that `task.due` is there from `task.done`, `typeof task.due` or `isDue(task)`. */
function commandMayHaveTested(id: Identity, { facts }: Path, app: AppProgram): boolean {
  if (id.kind !== "property") return false;
  return [...facts].some(([about, { subject }]) => {
    const trail = trailOf(subject);
    if (about === id || trail.some((node) => app.ownerOf(node) === "view")) return false;
    if ([...identitiesIn(about)].some((one) => isPartOf(one, id.owner))) return true;
    const call = trail.at(-1);
    const asks = call && ts.isCallExpression(call) && call.arguments.some(ts.isIdentifier);
    return asks && app.checker.getTypeAtLocation(call).flags & ts.TypeFlags.Boolean;
  });
}

/** `locals.task.due` and `task.due` are the same. */
function pathOf(node: ts.Node): string[] | undefined {
  const path = namePathOf(node);
  return path?.[0] === "locals" ? path.slice(1) : path;
}

/** That `task` is there, or that some list has items, says nothing of `task.due`. */
function saysNothingOf(subject: readonly string[], test: ts.Node): boolean {
  if (ts.isParenthesizedExpression(test) || ts.isTypeOfExpression(test)) {
    return saysNothingOf(subject, test.expression);
  }
  if (ts.isPrefixUnaryExpression(test)) return saysNothingOf(subject, test.operand);
  if (ts.isBinaryExpression(test)) {
    const { left, right } = test;
    const operator = operatorOf(test);
    if (logicalOperators.has(operator))
      return [left, right].every((one) => saysNothingOf(subject, one));
    if (operator === "<" && ts.isIdentifier(left)) return isLengthOfAnother(subject, pathOf(right));
    const compares = equalityOperators.has(operator) || orderOperators.has(operator);
    return compares && standsForEmpty(right) && saysNothingOf(subject, left);
  }
  const path = pathOf(test);
  if (!path) return false;
  const isOwner =
    path.length < subject.length && path.every((name, index) => name === subject[index]);
  return isOwner || isNamed(test, "message") || isLengthOfAnother(subject, path);
}

function standsForEmpty(node: ts.Node): boolean {
  if (ts.isNumericLiteral(node)) return Number(node.text) <= 1;
  if (ts.isStringLiteralLike(node)) return node.text === "undefined";
  return node.kind === ts.SyntaxKind.NullKeyword || isNamed(node, "undefined");
}

function isLengthOfAnother(subject: readonly string[], path: readonly string[] = []): boolean {
  const isLength = path.at(-1) === "length" || path.at(-1) === "size";
  return isLength && subject.length > 1 && (subject[0] !== path[0] || subject[1] === "[]");
}
