import { ts } from "ts-morph";
import { evaluateAll } from "./literals";
import { setterOf, withMember } from "./members";
import { declarationOf } from "./names";
import { current, then, withSlot } from "./paths";
import { isAbsent, isSame, isTruthy, type Answer } from "./tests";
import { concatenate } from "./texts";
import { constant, isNullish, keyAt, opaque, stringOf, through, unknown } from "./Value";
import type { Frame, Path, Result, Value } from "./Value";

const orders: Record<string, (a: number, b: number) => boolean> = {
  "<": (a, b) => a < b,
  ">": (a, b) => a > b,
  "<=": (a, b) => a <= b,
  ">=": (a, b) => a >= b,
};

export function evaluateBinary(node: ts.BinaryExpression, path: Path, frame: Frame): Result[] {
  const { walk } = frame;
  const operator = ts.tokenToString(node.operatorToken.kind)!;
  const right = (path: Path): Result[] => walk.evaluate(node.right, path, frame);
  const store = (results: Result[]): Result[] =>
    then(results, (value, path) => assign(node.left, value, path, frame));

  if (operator === "=") return store(right(path));
  if (/^(&&|\|\||\?\?)=?$/.test(operator)) {
    return then(walk.evaluate(node.left, path, frame), (value, path) => {
      // An empty default leaves the value as unknown as it was, and is not worth a second path.
      if (value.shape.kind === "unknown" && /^(\?\?|\|\|)$/.test(operator)) {
        const fallback = node.right.getText();
        if (/^(""|''|0|false|null|undefined)$/.test(fallback))
          return [{ value: through(value, node), path }];
        if (/^(\[\]|\{\})$/.test(fallback)) return opaque({ node, path, frame });
      }
      const answers = operator[0] === "?" ? isAbsent(value, path) : isTruthy(value, path);
      return answers.flatMap(({ holds, path }) => {
        if (holds === (operator[0] === "|")) return [{ value: through(value, node), path }];
        return operator.length === 3 ? store(right(path)) : right(path);
      });
    });
  }

  // `typeof x === "undefined"` says of x what `x === undefined` does.
  const probe = [node.left, node.right].find(ts.isTypeOfExpression);
  const asksUndefined = /^[!=]==?$/.test(operator) && /["'`]undefined["'`]/.test(node.getText());
  if (probe && asksUndefined) {
    return then(walk.evaluate(probe.expression, path, frame), (value, path) =>
      verdicts(isSame(value, constant(undefined), path, frame), operator[0] === "!", node),
    );
  }

  return evaluateAll([node.left, node.right], path, frame).flatMap(({ values, path }) => {
    const [a, b] = values as [Value, Value];
    if (operator === ",") return [{ value: b, path }];
    const answers = compare(operator, a, b, { node, path, frame });
    if (answers) return verdicts(answers, operator[0] === "!", node);
    if (operator === "<") return [{ value: isLess(a, b, node), path }];
    if (operator === ">") return [{ value: isLess(b, a, node), path }];
    // As in `attempt === tries - 1`. A sum that is kept may grow in turns that are not walked.
    const [x, y] = values.map(numberOf);
    if (/^[-+]$/.test(operator) && x !== undefined && y !== undefined && isCompared(node)) {
      return [{ value: constant(operator === "+" ? x + y : x - y, node), path }];
    }
    const isText = (value: Value): boolean =>
      value.shape.kind === "text" || stringOf(value) !== undefined;
    const value =
      operator[0] === "+" && values.some(isText)
        ? concatenate(values, node, frame)
        : unknown(`#${walk.idOf(a.shape.key, operator, b.shape.key)};`, node);
    const assigns = operator.endsWith("=") && !/^[<>]=$/.test(operator);
    return assigns ? assign(node.left, value, path, frame) : [{ value, path }];
  });
}

function compare(
  operator: string,
  a: Value,
  b: Value,
  at: { node: ts.Node; path: Path; frame: Frame },
): Answer[] | undefined {
  const { path, frame } = at;
  const order = Object.hasOwn(orders, operator) ? orders[operator] : undefined;
  const [x, y] = [a, b].map(numberOf);
  if (order && x !== undefined && y !== undefined) return [{ holds: order(x, y), path }];
  // All the ways to ask whether a list is empty are one test.
  if (
    /\.(length|size)$/.test(a.shape.key) &&
    /^([!=]==?0|>0|>=1|<1)$/.test(operator + b.shape.key)
  ) {
    const same = operator[0] === ">";
    return isTruthy(a, path).map((answer) => ({ ...answer, holds: answer.holds === same }));
  }
  // `a > b` and `a <= b` are one test too.
  if (operator === "<=" || operator === ">=") {
    const opposite = operator === "<=" ? isLess(b, a, at.node) : isLess(a, b, at.node);
    return isTruthy(opposite, path).map((answer) => ({ ...answer, holds: !answer.holds }));
  }
  if (operator === "===" || operator === "!==") return isSame(a, b, path, frame);
  if (operator === "==" || operator === "!=") {
    if (isNullish(a) || isNullish(b)) return isAbsent(isNullish(a) ? b : a, path);
    if (a.shape.kind !== "constant" || b.shape.kind !== "constant")
      return isSame(a, b, path, frame);
    return [{ holds: `${a.shape.value}` === `${b.shape.value}`, path }];
  }
  const name = stringOf(a);
  if (operator !== "in" || name === undefined) return undefined;
  const { shape } = current(b, path);
  if (shape.kind === "object" && shape.members.has(name)) return [{ holds: true, path }];
  if (shape.kind === "object" && !shape.open && !shape.shared && !shape.class) {
    return [{ holds: name in Object.prototype, path }];
  }
  if (shape.kind !== "native") return undefined;
  const found = shape.member?.(name, at);
  return found && isAbsent(found, path).map((answer) => ({ ...answer, holds: !answer.holds }));
}

function numberOf({ shape }: Value): number | undefined {
  return shape.kind === "constant" && typeof shape.value === "number" ? shape.value : undefined;
}

function isCompared({ parent }: ts.Node): boolean {
  return ts.isBinaryExpression(parent) && /^([!=]==?|[<>]=?)$/.test(parent.operatorToken.getText());
}

function isLess(low: Value, high: Value, node: ts.Node): Value {
  return unknown(`(${low.shape.key}<${high.shape.key})`, node);
}

function verdicts(answers: Answer[], negated: boolean, node: ts.Node): Result[] {
  return answers.map(({ holds, path }) => ({ value: constant(holds !== negated, node), path }));
}

/** `target = value` */
export function assign(target: ts.Expression, value: Value, path: Path, frame: Frame): Result[] {
  if (ts.isIdentifier(target)) {
    const declaration = declarationOf(target, frame);
    // In a view, to assign to a name that nothing declares fails as reading it does.
    if (frame.scope) frame.walk.evaluate(target, path, frame);
    return [{ value, path: declaration ? withSlot(path, declaration, value) : path }];
  }
  if (ts.isPropertyAccessExpression(target) || ts.isElementAccessExpression(target)) {
    const named = ts.isPropertyAccessExpression(target);
    const parts = named ? [target.expression] : [target.expression, target.argumentExpression];
    return evaluateAll(parts, path, frame).flatMap(({ values: [owner, key], path }) => {
      const name = named ? target.name.text : stringOf(key);
      const setter = setterOf(owner!, name);
      const call = { node: target, args: [value], self: owner, path, frame };
      return setter
        ? frame.walk.invoke(setter, call).map((end) => ({ ...end, value }))
        : [{ value, path: withMember(path, owner!, name, value) }];
    });
  }
  // A pattern: its variables now hold something else.
  const forget = (node: ts.Node): void => {
    const declaration = ts.isIdentifier(node) && declarationOf(node, frame);
    if (declaration) path = withSlot(path, declaration, unknown(keyAt({ node, frame })));
    ts.forEachChild(node, forget);
  };
  forget(target);
  return [{ value, path }];
}
