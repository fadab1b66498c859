import { ts } from "ts-morph";
import type { ViewModel } from "../Model";
import { conditionsOf } from "../source/conditionsOf";
import { isViewVariable } from "../source/isViewVariable";
import { trailOf } from "../source/typeOf";
import type { Sources } from "../walk/Value";

/** Whether the view may know which of several types a value has, though the compiler does not. */
export function mayBeToldApart(node: ts.Node, view: ViewModel, { checker }: Sources): boolean {
  return (
    view.chosen ||
    conditionsOf(node).length > 0 ||
    isInTable(node) ||
    originsOf(node, view, checker).some((one) => isByPosition(one, checker))
  );
}

/** As in `{ text: (block) => block.text }[block.type]`. */
function isInTable(node: ts.Node): boolean {
  const holder = ts.findAncestor(node, ts.isFunctionLike)?.parent;
  return Boolean(
    holder && (ts.isPropertyAssignment(holder) || ts.isObjectLiteralExpression(holder)),
  );
}

/** An expression, and the declarations and expressions that its value came through. */
function originsOf(node: ts.Node, view: ViewModel, checker: ts.TypeChecker): ts.Node[] {
  const origins = new Set([node]);
  for (const one of origins) {
    if (one.getSourceFile() !== node.getSourceFile()) continue;
    const source = sourceOf(one);
    if (source) origins.add(source);
    if (!ts.isIdentifier(one)) continue;
    const declaration = checker.getSymbolAtLocation(one)?.valueDeclaration;
    if (!declaration) continue;
    const given = isViewVariable(declaration)
      ? [...(view.variables.get(one.text)?.values() ?? [])].map(({ value }) => value)
      : [...(view.parameters.get(declaration as ts.ParameterDeclaration)?.values() ?? [])];
    for (const origin of [declaration, ...given.flatMap(trailOf)]) origins.add(origin);
  }
  return [...origins];
}

/** What a value is taken from: the right of its declaration, or its owner, or the list that it is in. */
function sourceOf(node: ts.Node): ts.Node | undefined {
  if (ts.isPropertyAccessExpression(node) || ts.isCallExpression(node)) return node.expression;
  const holder = node.parent?.parent;
  if (ts.isParameter(node)) return ts.isCallExpression(holder) ? holder : undefined;
  if (!ts.isVariableDeclaration(node)) return undefined;
  return ts.isForOfStatement(holder) ? holder.expression : node.initializer;
}

/** The type of `["Open", tasks]` is a list of either, in any order. */
function isByPosition(node: ts.Node, checker: ts.TypeChecker): boolean {
  const list = ts.isElementAccessExpression(node)
    ? ts.isNumericLiteral(node.argumentExpression) && node.expression
    : ts.isBindingElement(node) && ts.isArrayBindingPattern(node.parent) && node.parent;
  return list && !checker.isTupleType(checker.getTypeAtLocation(list));
}
