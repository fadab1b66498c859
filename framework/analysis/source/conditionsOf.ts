import { ts } from "ts-morph";
import { descendants } from "./descendants";

const exits = new WeakMap<ts.Block, ts.IfStatement[]>();
const known = new WeakMap<ts.Node, readonly ts.Node[]>();

/** The tests that decide whether this code runs. A `try` stands for itself. */
export function conditionsOf(node: ts.Node): readonly ts.Node[] {
  if (!node.parent) return [];
  if (!known.has(node)) known.set(node, [...around(node), ...conditionsOf(node.parent)]);
  return known.get(node)!;
}

function around(node: ts.Node): ts.Node[] {
  const { parent } = node;
  if (ts.isIfStatement(parent) || ts.isWhileStatement(parent)) {
    return parent.expression === node ? [] : [parent.expression];
  }
  if (ts.isConditionalExpression(parent))
    return parent.condition === node ? [] : [parent.condition];
  if (ts.isForStatement(parent))
    return parent.statement === node && parent.condition ? [parent.condition] : [];
  if (ts.isBinaryExpression(parent)) {
    const lazy = /^(&&|\|\||\?\?)$/.test(parent.operatorToken.getText());
    return lazy && parent.right === node ? [parent.left] : [];
  }
  if (ts.isCaseOrDefaultClause(parent)) return [parent.parent.parent.expression];
  if (ts.isTryStatement(parent)) return [parent];
  if (!ts.isBlock(parent)) return [];
  if (!exits.has(parent))
    exits.set(parent, parent.statements.filter(ts.isIfStatement).filter(canLeave));
  return exits.get(parent)!.flatMap((one) => (one.end <= node.pos ? one.expression : []));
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
