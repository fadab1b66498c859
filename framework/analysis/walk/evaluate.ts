import { ts } from "ts-morph";
import { evaluateCall, evaluateNew } from "./calls";
import { evaluateList, evaluateObject, evaluateAll } from "./literals";
import { inherited, lineageOf } from "./members";
import { closure, evaluateName } from "./names";
import { assign, evaluateBinary } from "./operators";
import { current, then } from "./paths";
import { choicesOf, isSame, isTruthy } from "./tests";
import { concatenate } from "./texts";
import { constant, isNullish, keyAt, opaque, through, unknown } from "./Value";
import type { Frame, Path, Place, Result, Value } from "./Value";

const { SyntaxKind } = ts;
const keywords = new Map([
  [SyntaxKind.TrueKeyword, true],
  [SyntaxKind.FalseKeyword, false],
  [SyntaxKind.NullKeyword, null],
]);

/** Every value that an expression can have, each with the path that gives it. */
export function evaluate(node: ts.Expression, path: Path, frame: Frame): Result[] {
  const { walk } = frame;
  const at = { node, path, frame };
  const give = (value: Value): Result[] => [{ value, path }];
  const inner = (part: ts.Expression): Result[] => walk.evaluate(part, path, frame);

  if (ts.isIdentifier(node)) return evaluateName(node, path, frame);
  if (ts.isStringLiteralLike(node)) return give(constant(node.text, node));
  if (ts.isNumericLiteral(node)) return give(constant(Number(node.text), node));
  if (keywords.has(node.kind)) return give(constant(keywords.get(node.kind), node));
  if (ts.isCallExpression(node)) return evaluateCall(node, path, frame);
  if (ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node)) {
    if (node.expression.kind === SyntaxKind.SuperKeyword && ts.isPropertyAccessExpression(node)) {
      const base = frame.home && lineageOf(frame.home)[1];
      return (base && frame.self && inherited(base, frame.self, node.name.text, at)) ?? opaque(at);
    }
    return then(inner(node.expression), (owner, path) => walk.access(owner, node, path, frame));
  }
  if (ts.isBinaryExpression(node)) return evaluateBinary(node, path, frame);
  if (ts.isConditionalExpression(node)) {
    return then(inner(node.condition), (value, path) =>
      isTruthy(value, path).flatMap((answer) =>
        walk.evaluate(answer.holds ? node.whenTrue : node.whenFalse, answer.path, frame),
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
    return then(inner(node.expression), (value, path) => [{ value: through(value, node), path }]);
  }
  if (ts.isObjectLiteralExpression(node)) return evaluateObject(node, path, frame);
  if (ts.isArrayLiteralExpression(node)) return evaluateList(node, path, frame);
  if (ts.isNewExpression(node)) return evaluateNew(node, path, frame);
  if (ts.isArrowFunction(node) || ts.isFunctionExpression(node) || ts.isClassExpression(node)) {
    return give(closure(node, path, frame));
  }
  if (node.kind === SyntaxKind.ThisKeyword || node.kind === SyntaxKind.SuperKeyword) {
    return frame.self ? give(through(frame.self, node)) : opaque(at);
  }
  if (ts.isTemplateExpression(node)) {
    const spans = node.templateSpans;
    const expressions = spans.map((span) => span.expression);
    return evaluateAll(expressions, path, frame).map(({ values, path }) => {
      const rest = values.flatMap((value, i) => [value, constant(spans[i]!.literal.text)]);
      return { value: concatenate([constant(node.head.text), ...rest], node, frame), path };
    });
  }
  if (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) {
    return then(inner(node.operand), (value, path) => {
      if (node.operator === SyntaxKind.ExclamationToken) {
        return isTruthy(value, path).map((one) => ({ value: constant(!one.holds, node), ...one }));
      }
      const counts = [SyntaxKind.PlusPlusToken, SyntaxKind.MinusMinusToken].includes(node.operator);
      return counts
        ? assign(node.operand, unknown(keyAt(at), node), path, frame)
        : opaque({ ...at, path });
    });
  }
  if (ts.isTypeOfExpression(node)) {
    return then(inner(node.expression), ({ shape }, path) => {
      const known = shape.kind === "constant" && typeof shape.value;
      const value = known ? constant(known, node) : unknown(`typeof ${shape.key}`, node);
      return [{ value, path }];
    });
  }
  if (ts.isVoidExpression(node)) {
    return then(inner(node.expression), (_, path) => [{ value: constant(undefined, node), path }]);
  }
  if (ts.isDeleteExpression(node)) {
    return then(assign(node.expression, constant(undefined), path, frame), (_, path) =>
      opaque({ ...at, path }),
    );
  }
  if (ts.isTaggedTemplateExpression(node)) {
    return then(inner(node.template), (_, path) => opaque({ ...at, path }));
  }
  return opaque(at);
}

/** `owner.name` or `owner[key]`, with the owner already worked out. */
export function access(
  owner: Value,
  node: ts.AccessExpression,
  path: Path,
  frame: Frame,
): Result[] {
  const { walk } = frame;
  if (ts.isOptionalChain(node) && isNullish(owner)) {
    return [{ value: constant(undefined, node), path }];
  }
  walk.onMember?.(owner, { node, path, frame });
  if (ts.isPropertyAccessExpression(node)) {
    return walk.member(owner, node.name.text, { node, path, frame });
  }
  return then(walk.evaluate(node.argumentExpression, path, frame), (key, path) =>
    lookUp(owner, key, { node, path, frame }),
  );
}

function lookUp(owner: Value, key: Value, at: Place): Result[] {
  const { frame, path, node } = at;
  const { shape } = current(owner, path);
  if (key.shape.kind === "constant") return frame.walk.member(owner, `${key.shape.value}`, at);
  const vague = [{ value: unknown(`${shape.key}.[${key.shape.key}]`, node), path }];
  if (shape.kind !== "object" || shape.open) return vague;

  // A table of statuses or handlers: any entry that the key can name.
  const choices = choicesOf(key, path, frame);
  if (!choices && (shape.class || shape.members.size === 0)) return vague;
  const entries = (choices ?? [...shape.members.keys()]).flatMap((name) =>
    isSame(key, constant(name), path, frame)
      .filter(({ holds }) => holds)
      .flatMap((answer) => frame.walk.member(owner, `${name}`, { ...at, path: answer.path })),
  );
  const expectsMiss = ts.isBinaryExpression(node.parent) || ts.isVariableDeclaration(node.parent);
  return choices || !expectsMiss ? entries : [...entries, { value: constant(undefined), path }];
}
