// Where the type that the compiler infers says less than the code does.
import { trailOf } from "../../domain/values";
import type { AppProgram } from "../../program/AppProgram";
import { ts } from "../../program/compiler";
import { contains, declaredName, fingerprintOf, isJavaScript } from "../../program/syntax";
import { methodCalledBy, targetOf } from "../../program/syntax";
import { testsAround } from "../../program/testsAround";
import { viewOf } from "../../program/View";
import { declarationInView, isViewVariable } from "../../program/viewNames";
import type { AppSummary } from "../../summaries/AppSummary";
import type { TypedView } from "../../summaries/views/ViewSummary";

/** The declarations of a type, as its author wrote them. */
export function declarationsOf(type: ts.Type, { types }: TypedView): readonly ts.Declaration[] {
  return types.originalsOf(type.symbol?.declarations);
}

export function isObjectLiteralType(type: ts.Type, view: TypedView): boolean {
  return declarationsOf(type, view).some(ts.isObjectLiteralExpression);
}

/** Whether the view assigns to this expression somewhere. */
export function isAssignedInView(node: ts.Node): boolean {
  return contains(node.getSourceFile(), (one) => {
    const target = targetOf(one);
    return target && fingerprintOf(target) === fingerprintOf(node);
  });
}

/** Whether a view's expression may be other than `type`. JavaScript infers only what it started as. */
export function mayHaveChanged(
  node: ts.Node,
  type: ts.Type,
  view: TypedView,
  app: AppProgram,
): boolean {
  if (isAssignedInView(node)) return true;
  return declarationsOf(type, view).some((declaration) => {
    if (!isJavaScript(declaration)) return false;
    if (ts.isClassLike(declaration)) return contains(declaration, fillsThis);
    if (!ts.isObjectLiteralExpression(declaration)) return false;
    const holder = declaredName(declaration.parent);
    return (
      declaration.properties.some((property) => spreadsParameter(property, app)) ||
      (holder !== undefined && app.changedNames.has(holder))
    );
  });
}

/** `this[name]`, `Object.assign(this, …)` or `Object.defineProperty(this, …)`. */
function fillsThis(node: ts.Node): boolean {
  const isThis = (one: ts.Node | undefined): boolean => one?.kind === ts.SyntaxKind.ThisKeyword;
  if (ts.isElementAccessExpression(node)) return isThis(node.expression);
  const method = methodCalledBy(node);
  return (
    (method === "assign" || method === "defineProperty") &&
    isThis((node as ts.CallExpression).arguments[0])
  );
}

/** The type of a parameter is that of its default, such as `{}`. */
function spreadsParameter(property: ts.Node, app: AppProgram): boolean {
  if (!ts.isSpreadAssignment(property) || !ts.isIdentifier(property.expression)) return false;
  const name = property.expression;
  const declaration = viewOf(name) ? declarationInView(name) : app.symbolOf(name)?.valueDeclaration;
  return declaration !== undefined && ts.isParameter(declaration);
}

/** Whether the view may know which of several types a value has, though the compiler does not. */
export function mayBeToldApart(node: ts.Node, view: TypedView, app: AppSummary): boolean {
  return (
    view.summary.isChosen ||
    testsAround(node).length > 0 ||
    isInTable(node) ||
    originsOf(node, view).some((origin) => isByPosition(origin, view, app))
  );
}

/** As in `{ text: (block) => block.text }[block.type]`. */
function isInTable(node: ts.Node): boolean {
  const holder = ts.findAncestor(node, ts.isFunctionLike)?.parent;
  return (
    holder !== undefined &&
    (ts.isPropertyAssignment(holder) || ts.isObjectLiteralExpression(holder))
  );
}

/** An expression, and the declarations and expressions that its value came through. */
function originsOf(node: ts.Node, { summary }: TypedView): ts.Node[] {
  const origins = new Set([node]);
  for (const one of origins) {
    if (one.getSourceFile() !== node.getSourceFile()) continue;
    const source = takenFrom(one);
    if (source) origins.add(source);
    const declaration = ts.isIdentifier(one) && declarationInView(one);
    if (!declaration) continue;
    const given = isViewVariable(one as ts.Node)
      ? (summary.variables.get(one.text) ?? [])
      : summary.events("argument").filter(({ parameter }) => parameter === declaration);
    for (const origin of [declaration, ...given.flatMap(({ value }) => trailOf(value))])
      origins.add(origin);
  }
  return [...origins];
}

/** What a value is taken from: the right of its declaration, or its owner, or the list that it is in. */
function takenFrom(node: ts.Node): ts.Node | undefined {
  if (ts.isPropertyAccessExpression(node) || ts.isCallExpression(node)) return node.expression;
  const holder = node.parent?.parent;
  if (ts.isParameter(node)) return ts.isCallExpression(holder) ? holder : undefined;
  if (!ts.isVariableDeclaration(node)) return undefined;
  return ts.isForOfStatement(holder) ? holder.expression : node.initializer;
}

/** The type of `["Open", tasks]` is a list of either, in any order. */
function isByPosition(node: ts.Node, view: TypedView, app: AppSummary): boolean {
  const list = ts.isElementAccessExpression(node)
    ? ts.isNumericLiteral(node.argumentExpression) && node.expression
    : ts.isBindingElement(node) && ts.isArrayBindingPattern(node.parent) && node.parent;
  if (!list) return false;
  const owner = viewOf(list);
  const { checker } = owner ? (app.typedViews().get(owner) ?? view) : app.program;
  return !checker.isTupleType(checker.getTypeAtLocation(list));
}
