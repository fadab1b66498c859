import { ts } from "./compiler";
import { memoize } from "./memoize";
import { logicalOperators, nodesIn, operatorOf } from "./syntax";

/** The tests that decide whether this code runs. A `try` stands for itself. */
export const testsAround: (node: ts.Node) => readonly ts.Node[] = memoize((node: ts.Node) =>
  node.parent ? [...testsOfParent(node), ...testsAround(node.parent)] : [],
);

const earlyExitsOf = memoize((block: ts.Block) =>
  block.statements.filter(ts.isIfStatement).filter(canLeave),
);

function testsOfParent(node: ts.Node): ts.Node[] {
  const { parent } = node;
  if (ts.isIfStatement(parent) || ts.isWhileStatement(parent)) {
    return parent.expression === node ? [] : [parent.expression];
  }
  if (ts.isConditionalExpression(parent)) {
    return parent.condition === node ? [] : [parent.condition];
  }
  if (ts.isForStatement(parent)) {
    return parent.statement === node && parent.condition ? [parent.condition] : [];
  }
  if (ts.isBinaryExpression(parent)) {
    return logicalOperators.has(operatorOf(parent)) && parent.right === node ? [parent.left] : [];
  }
  if (ts.isCaseOrDefaultClause(parent)) return [parent.parent.parent.expression];
  if (ts.isTryStatement(parent)) return [parent];
  if (!ts.isBlock(parent)) return [];
  return earlyExitsOf(parent).flatMap((exit) => (exit.end <= node.pos ? exit.expression : []));
}

/** A `return` in a callback leaves only the callback. */
function canLeave(statement: ts.Statement): boolean {
  const leaves = (node: ts.Node): node is ts.Node =>
    ts.isReturnStatement(node) || ts.isBreakOrContinueStatement(node) || ts.isThrowStatement(node);
  const own = ts.findAncestor(statement, ts.isFunctionLike);
  return nodesIn(statement, leaves).some((one) => ts.findAncestor(one, ts.isFunctionLike) === own);
}
