import { testTruthy } from "../domain/branches";
import { identity } from "../domain/Identity";
import type { Frame, Path, Place, Result, Value } from "../domain/model";
import { andThen } from "../domain/paths";
import { noteTest } from "../domain/promises";
import { concatenate } from "../domain/texts";
import { constant, madeAt, numberOf, seenAt, unknown, unknownResult } from "../domain/values";
import { ts } from "../program/compiler";
import { targetOf } from "../program/syntax";
import { assign } from "./assign";
import { evaluateCall, evaluateNew, evaluateTag } from "./calls";
import { evaluateAll, evaluateList, evaluateObject } from "./literals";
import { inheritedMember, lineageOf } from "./members";
import { closure, evaluateName } from "./names";
import { evaluateBinary } from "./operators";

const { SyntaxKind } = ts;
const keywords = new Map([
  [SyntaxKind.TrueKeyword, true],
  [SyntaxKind.FalseKeyword, false],
  [SyntaxKind.NullKeyword, null],
]);

/** Every value that an expression can have, each with the path that gives it. */
export function evaluate(node: ts.Expression, path: Path, frame: Frame): Result[] {
  if (ts.isIdentifier(node)) return evaluateName(node, path, frame);
  if (ts.isCallExpression(node)) return evaluateCall(node, path, frame);
  if (ts.isBinaryExpression(node)) return evaluateBinary(node, path, frame);

  const { interpreter } = frame;
  const at = { node, path, frame };
  const give = (value: Value): Result[] => [{ value, path }];
  const after = (part: ts.Expression, next: (value: Value, path: Path) => Result[]): Result[] =>
    andThen(interpreter.evaluate(part, path, frame), next);

  if (ts.isStringLiteralLike(node)) return give(constant(node.text, node));
  if (ts.isNumericLiteral(node)) return give(constant(Number(node.text), node));
  if (keywords.has(node.kind)) return give(constant(keywords.get(node.kind), node));
  if (ts.isPropertyAccessExpression(node) && node.expression.kind === SyntaxKind.SuperKeyword) {
    const base = frame.home && lineageOf(frame.home)[1];
    const found = base && frame.self && inheritedMember(base, frame.self, node.name.text, at);
    return found ?? unknownResult(at);
  }
  if (ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node)) {
    return after(node.expression, (owner, path) => interpreter.access(owner, node, path, frame));
  }
  if (ts.isConditionalExpression(node)) {
    return after(node.condition, (value, path) =>
      testTruthy(noteTest(value, at), path).flatMap(({ holds, path }) =>
        interpreter.evaluate(holds ? node.whenTrue : node.whenFalse, path, frame),
      ),
    );
  }
  if (
    ts.isAwaitExpression(node) ||
    ts.isParenthesizedExpression(node) ||
    ts.isAssertionExpression(node) ||
    ts.isSatisfiesExpression(node) ||
    ts.isNonNullExpression(node)
  ) {
    return after(node.expression, (value, path) => [{ value: seenAt(value, node), path }]);
  }
  if (ts.isObjectLiteralExpression(node)) return evaluateObject(node, path, frame);
  if (ts.isArrayLiteralExpression(node)) return evaluateList(node, path, frame);
  if (ts.isNewExpression(node)) return evaluateNew(node, path, frame);
  if (ts.isArrowFunction(node) || ts.isFunctionExpression(node) || ts.isClassExpression(node)) {
    return give(closure(node, path.locals, frame));
  }
  if (node.kind === SyntaxKind.ThisKeyword || node.kind === SyntaxKind.SuperKeyword) {
    return frame.self ? give(seenAt(frame.self, node)) : unknownResult(at);
  }
  if (ts.isTemplateExpression(node)) return evaluateTemplate(node, path, frame);
  if (ts.isTaggedTemplateExpression(node)) return evaluateTag(node, path, frame);
  if (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) {
    return after(node.operand, (value, path) => applyUnary(node, value, { ...at, path }));
  }
  if (ts.isTypeOfExpression(node)) {
    return after(node.expression, ({ content }, path) => {
      const value =
        content.kind === "constant"
          ? constant(typeof content.value, node)
          : unknown(identity.result("typeof", content.id), node);
      return [{ value, path }];
    });
  }
  if (ts.isVoidExpression(node)) {
    return after(node.expression, (_, path) => [{ value: constant(undefined, node), path }]);
  }
  if (ts.isDeleteExpression(node)) {
    const deleted = assign(node.expression, constant(undefined), path, frame);
    return andThen(deleted, (_, path) => unknownResult({ ...at, path }));
  }
  return unknownResult(at);
}

function evaluateTemplate(node: ts.TemplateExpression, path: Path, frame: Frame): Result[] {
  const spans = node.templateSpans;
  const expressions = spans.map((span) => span.expression);
  return evaluateAll(expressions, path, frame).map(({ values, path }) => {
    const rest = values.flatMap((value, index) => [value, constant(spans[index]!.literal.text)]);
    return { value: concatenate([constant(node.head.text), ...rest], node), path };
  });
}

function applyUnary(
  node: ts.PrefixUnaryExpression | ts.PostfixUnaryExpression,
  operand: Value,
  at: Place,
): Result[] {
  const { path, frame } = at;
  if (node.operator === SyntaxKind.ExclamationToken) {
    return testTruthy(noteTest(operand, at), path).map(({ holds, path }) => ({
      value: constant(!holds, node),
      path,
    }));
  }
  if (targetOf(node)) return assign(node.operand, unknown(madeAt(at), node), path, frame);
  const number = node.operator === SyntaxKind.MinusToken ? numberOf(operand) : undefined;
  return number ? [{ value: constant(-number, node), path }] : unknownResult(at);
}
