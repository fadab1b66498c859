import { ts } from "../../program/compiler";
import { equalityOperators, logicalOperators, operatorOf } from "../../program/syntax";

/** Whether code goes on to call a value or to read from it, which fails if it is missing. */
export function isReadFrom(node: ts.Node): boolean {
  const { parent } = node;
  return (
    (ts.isPropertyAccessExpression(parent) || ts.isCallExpression(parent)) &&
    parent.expression === node
  );
}

/** Whether code is ready for a value to be missing. */
export function isTested(node: ts.Node): boolean {
  const { parent } = node;
  if (ts.isBindingElement(node)) return node.initializer !== undefined;
  if (ts.isParenthesizedExpression(parent)) return isTested(parent);
  if (ts.isConditionalExpression(parent)) return parent.condition === node;
  if (ts.isBinaryExpression(parent)) {
    return logicalOperators.has(operatorOf(parent)) || equalityOperators.has(operatorOf(parent));
  }
  const asks =
    ts.isIfStatement(parent) || ts.isPrefixUnaryExpression(parent) || ts.isTypeOfExpression(parent);
  return asks || (ts.isOptionalChain(parent) && parent.expression === node);
}

/** Whether an expression decides a branch by being truthy or not. */
export function isCondition(node: ts.Node): node is ts.Expression {
  const { parent } = node;
  if (!parent) return false;
  if (ts.isIfStatement(parent) || ts.isWhileStatement(parent) || ts.isDoStatement(parent))
    return parent.expression === node;
  if (ts.isConditionalExpression(parent) || ts.isForStatement(parent))
    return parent.condition === node;
  if (ts.isPrefixUnaryExpression(parent)) return parent.operator === ts.SyntaxKind.ExclamationToken;
  if (ts.isParenthesizedExpression(node) || !ts.isBinaryExpression(parent)) return false;
  const operator = operatorOf(parent);
  return (operator === "&&" || operator === "||") && (parent.left === node || isCondition(parent));
}
