import { negate, testAbsent, testEqual, testTruthy, type Branch } from "../domain/branches";
import { recordEffect } from "../domain/effects";
import { flatMap } from "../domain/flatMap";
import { identity } from "../domain/Identity";
import type { Frame, Path, Place, Result, Value } from "../domain/model";
import { andThen, current } from "../domain/paths";
import { noteTest } from "../domain/promises";
import { concatenate } from "../domain/texts";
import { constant, isNullish, numberOf, seenAt, stringOf } from "../domain/values";
import { unknown, unknownResult } from "../domain/values";
import { ts } from "../program/compiler";
import { equalityOperators, isNamed, logicalOperators, operatorOf } from "../program/syntax";
import { orderOperators, targetOf, withoutParentheses } from "../program/syntax";
import { assign } from "./assign";
import { evaluateAll } from "./literals";

const orders: Record<string, (a: number, b: number) => boolean> = {
  "<": (a, b) => a < b,
  ">": (a, b) => a > b,
  "<=": (a, b) => a <= b,
  ">=": (a, b) => a >= b,
};

export function evaluateBinary(node: ts.BinaryExpression, path: Path, frame: Frame): Result[] {
  const written = operatorOf(node)!;
  const assigns = targetOf(node) !== undefined;
  // `a += b` is `a + b` and an assignment, and `a = b` is only the assignment.
  const operator = assigns ? written.slice(0, -1) : written;
  const store = (results: Result[]): Result[] =>
    assigns ? andThen(results, (value, path) => assign(node.left, value, path, frame)) : results;
  const right = (path: Path): Result[] =>
    store(frame.interpreter.evaluate(node.right, path, frame));

  if (operator === "") return right(path);
  if (logicalOperators.has(operator)) {
    return andThen(frame.interpreter.evaluate(node.left, path, frame), (value, path) =>
      shortCircuit(operator, value, node, { node, path, frame }, right),
    );
  }
  const asked = equalityOperators.has(operator) ? askedWhetherUndefined(node) : undefined;
  if (asked) {
    return andThen(frame.interpreter.evaluate(asked, path, frame), (value, path) =>
      asBooleans(testEqual(value, constant(undefined), path, frame), operator, node),
    );
  }
  return flatMap(evaluateAll([node.left, node.right], path, frame), ({ values, path }) => {
    const [a, b] = values as [Value, Value];
    if (equalityOperators.has(operator) && b.content.kind === "constant")
      noteTest(a, { node, path, frame });
    if (equalityOperators.has(operator) && mayBeKeys(a, b))
      recordEffect({ node, path, frame }, { kind: "comparison", left: a, right: b });
    const branches = compare(operator, a, b, { node, path, frame });
    if (branches) return asBooleans(branches, operator, node);
    return store([{ value: compute(operator, a, b, node), path }]);
  });
}

function mayBeKeys({ content: a }: Value, { content: b }: Value): boolean {
  const areUnknown = a.kind === "unknown" && b.kind === "unknown";
  return areUnknown && (a.id.kind === "property" || b.id.kind === "property");
}

function shortCircuit(
  operator: string,
  left: Value,
  node: ts.BinaryExpression,
  at: Place,
  right: (path: Path) => Result[],
): Result[] {
  noteTest(left, at);
  // An empty default tells nothing new about the value, and is not worth a second path.
  if (left.content.kind === "unknown" && operator !== "&&") {
    if (isFalsyLiteral(node.right)) return [{ value: seenAt(left, node), path: at.path }];
    if (isEmptyContainer(node.right)) return unknownResult({ ...at, args: [left] });
  }
  const branches = operator === "??" ? testAbsent(left, at.path) : testTruthy(left, at.path);
  return flatMap(branches, ({ holds, path }) =>
    holds === (operator === "||") ? [{ value: seenAt(left, node), path }] : right(path),
  );
}

function isFalsyLiteral(node: ts.Expression): boolean {
  if (ts.isStringLiteralLike(node)) return node.text === "";
  if (ts.isNumericLiteral(node)) return Number(node.text) === 0;
  const { FalseKeyword, NullKeyword } = ts.SyntaxKind;
  return node.kind === FalseKeyword || node.kind === NullKeyword || isNamed(node, "undefined");
}

function isEmptyContainer(node: ts.Expression): boolean {
  if (ts.isArrayLiteralExpression(node)) return node.elements.length === 0;
  return ts.isObjectLiteralExpression(node) && node.properties.length === 0;
}

/** `typeof x === "undefined"` says of x what `x === undefined` does. This gives that x. */
function askedWhetherUndefined({ left, right }: ts.BinaryExpression): ts.Expression | undefined {
  const sides = [left, right].map(withoutParentheses);
  const asks = sides.some((side) => ts.isStringLiteralLike(side) && side.text === "undefined");
  return asks ? sides.find(ts.isTypeOfExpression)?.expression : undefined;
}

function asBooleans(branches: Branch[], operator: string, node: ts.Node): Result[] {
  const answers = operator.startsWith("!") ? negate(branches) : branches;
  return answers.map(({ holds, path }) => ({ value: constant(holds, node), path }));
}

/** The branches of a comparison. For `!=` and `!==` they are those of `==` and `===`. */
function compare(operator: string, a: Value, b: Value, at: Place): Branch[] | undefined {
  const { path, frame, node } = at;
  const [x, y] = [numberOf(a), numberOf(b)];
  if (orderOperators.has(operator) && x !== undefined && y !== undefined) {
    return [{ holds: orders[operator]!(x, y), path }];
  }
  // All the ways to ask whether a list is empty are one test.
  const { id } = a.content;
  if (id.kind === "property" && (id.name === "length" || id.name === "size")) {
    if ((operator === ">" && y === 0) || (operator === ">=" && y === 1)) return testTruthy(a, path);
    const asksEmpty = (equalityOperators.has(operator) && y === 0) || (operator === "<" && y === 1);
    if (asksEmpty) return negate(testTruthy(a, path));
  }
  // `a > b` and `a <= b` are one test too.
  if (operator === "<=") return negate(testTruthy(isLess(b, a, node), path));
  if (operator === ">=") return negate(testTruthy(isLess(a, b, node), path));
  if (operator === "===" || operator === "!==") return testEqual(a, b, path, frame);
  if (operator === "==" || operator === "!=") return compareLoosely(a, b, at);
  return operator === "in" ? testHas(b, stringOf(a), at) : undefined;
}

function compareLoosely(a: Value, b: Value, { path, frame }: Place): Branch[] {
  if (isNullish(a) || isNullish(b)) return testAbsent(isNullish(a) ? b : a, path);
  if (a.content.kind !== "constant" || b.content.kind !== "constant") {
    return testEqual(a, b, path, frame);
  }
  return [{ holds: `${a.content.value}` === `${b.content.value}`, path }];
}

/** `name in owner` */
function testHas(owner: Value, name: string | undefined, at: Place): Branch[] | undefined {
  const { path } = at;
  const { content } = current(owner, path);
  if (name === undefined) return undefined;
  if (content.kind === "object") {
    if (content.members.has(name)) return [{ holds: true, path }];
    const isComplete = !content.open && !content.shared && !content.class;
    return isComplete ? [{ holds: name in Object.prototype, path }] : undefined;
  }
  const found = content.kind === "native" ? content.member?.(name, at) : undefined;
  return found && negate(testAbsent(found, path));
}

function isLess(low: Value, high: Value, node: ts.Node): Value {
  return unknown(identity.result("<", low.content.id, high.content.id), node, [low, high]);
}

function compute(operator: string, a: Value, b: Value, node: ts.BinaryExpression): Value {
  if (operator === ",") return b;
  if (operator === "<") return isLess(a, b, node);
  if (operator === ">") return isLess(b, a, node);
  // A sum is only worked out to be compared, as in `attempt === tries - 1`. One that is kept may
  // grow in turns of a loop that are not walked.
  const [x, y] = [numberOf(a), numberOf(b)];
  const outer = operatorOf(node.parent);
  const isCompared = equalityOperators.has(outer) || orderOperators.has(outer);
  if (x !== undefined && y !== undefined && isCompared) {
    if (operator === "+" || operator === "-")
      return constant(operator === "+" ? x + y : x - y, node);
  }
  const isText = (value: Value): boolean =>
    value.content.kind === "text" || stringOf(value) !== undefined;
  if (operator === "+" && (isText(a) || isText(b))) return concatenate([a, b], node);
  return unknown(identity.result(operator, a.content.id, b.content.id), node, [a, b]);
}
