import type { Frame, Path } from "../domain/model";
import { numberOf } from "../domain/values";
import { ts } from "../program/compiler";
import { contains, declaredName, isNamed, methodCalledBy, mutators } from "../program/syntax";
import { namePathOf, operatorOf, targetOf } from "../program/syntax";

/** A loop that counts to a fixed number is walked turn by turn only up to this many turns. */
const maxTurns = 10;

interface Count {
  readonly counter: ts.VariableDeclaration;
  readonly first: number;
  /** The value of the counter that ends the loop. */
  readonly end: number;
}

/** The turns of `for (let i = 0; i < 3; i++)`, and of such a loop over a list that is known. */
export function countTurns(loop: ts.ForStatement, path: Path, frame: Frame): Count | undefined {
  const { initializer, condition, incrementor, statement } = loop;
  if (!initializer || !ts.isVariableDeclarationList(initializer)) return undefined;
  if (!condition || !ts.isBinaryExpression(condition) || !incrementor) return undefined;
  const [counter, another] = initializer.declarations;
  const name = counter && declaredName(counter);
  if (!name || another || !counter.initializer || !ts.isNumericLiteral(counter.initializer)) {
    return undefined;
  }
  const operator = operatorOf(condition);
  const isBounded = isNamed(condition.left, name) && (operator === "<" || operator === "<=");
  const limit = ts.isNumericLiteral(condition.right) ? [] : namePathOf(condition.right);
  if (!isBounded || !limit || !addsOne(incrementor, name)) return undefined;
  const disturbs = (node: ts.Node): boolean => {
    const target = targetOf(node);
    const changed = target && namePathOf(target)?.[0];
    if (changed !== undefined) return changed === name || changed === limit[0];
    return limit.length > 1 && mutators.has(methodCalledBy(node));
  };
  if (contains(statement, disturbs)) return undefined;

  const [only, other] = frame.interpreter.evaluate(condition.right, path, frame);
  const bound = only && !other ? numberOf(only.value) : undefined;
  const first = Number(counter.initializer.text);
  if (bound === undefined || !Number.isInteger(bound)) return undefined;
  const end = Math.max(first, bound + (operator === "<=" ? 1 : 0));
  return limit.at(-1) === "length" || end - first <= maxTurns ? { counter, first, end } : undefined;
}

function addsOne(node: ts.Expression, name: string): boolean {
  if (!isNamed(targetOf(node), name)) return false;
  if (!ts.isBinaryExpression(node)) {
    return (node as ts.PrefixUnaryExpression).operator === ts.SyntaxKind.PlusPlusToken;
  }
  return operatorOf(node) === "+=" && ts.isNumericLiteral(node.right) && node.right.text === "1";
}
