import { ts } from "ts-morph";
import { descendants } from "./descendants";

/** The tests that decide whether this code runs. A `try` stands for itself. */
export function conditionsOf(node: ts.Node): ts.Node[] {
  const tests: ts.Node[] = [];
  for (let inner = node; inner.parent; inner = inner.parent) tests.push(...around(inner));
  return tests;
}

function around(node: ts.Node): ts.Node[] {
  const { parent } = node;
  if (ts.isIfStatement(parent) || ts.isWhileStatement(parent)) {
    return parent.expression === node ? [] : [parent.expression];
  }
  if (ts.isConditionalExpression(parent))
    return parent.condition === node ? [] : [parent.condition];
  if (ts.isBinaryExpression(parent)) {
    const lazy = /^(&&|\|\||\?\?)$/.test(parent.operatorToken.getText());
    return lazy && parent.right === node ? [parent.left] : [];
  }
  if (ts.isCaseOrDefaultClause(parent)) return [parent.parent.parent.expression];
  if (ts.isTryStatement(parent)) return [parent];
  if (!ts.isBlock(parent)) return [];
  return parent.statements
    .filter(ts.isIfStatement)
    .filter((one) => one.end <= node.pos && canLeave(one))
    .map((one) => one.expression);
}

/** A `return` in a callback leaves only the callback. */
function canLeave(statement: ts.Statement): boolean {
  const leaves = (one: ts.Node): one is ts.Node =>
    ts.isReturnStatement(one) || ts.isBreakOrContinueStatement(one) || ts.isThrowStatement(one);
  const own = ts.findAncestor(statement, ts.isFunctionLike);
  return descendants(statement, leaves).some(
    (one) => ts.findAncestor(one, ts.isFunctionLike) === own,
  );
}
