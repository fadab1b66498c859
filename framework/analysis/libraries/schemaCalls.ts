import type { AppProgram } from "../program/AppProgram";
import { ts } from "../program/compiler";
import { methodCalledBy, namePathOf, nodesIn } from "../program/syntax";

/** One step of a field's declaration, such as `max(80)`. */
export interface SchemaCall {
  readonly name: string;
  readonly node: ts.CallExpression;
}

/** The calls that declare a field, also in the constants and functions of the app's that it names. */
export function schemaCallsOf(fields: readonly ts.Node[], app: AppProgram): SchemaCall[] {
  const declarations = new Set(fields);
  for (const declaration of declarations) {
    for (const name of nodesIn(declaration, ts.isIdentifier)) {
      const symbol = app.symbolOf(name);
      const named = symbol && app.resolveAlias(symbol).valueDeclaration;
      const isOwn = named && app.ownerOf(named) === "app" && !ts.isSourceFile(named);
      if (isOwn) declarations.add(named);
    }
  }
  return [...declarations]
    .flatMap((declaration) => nodesIn(declaration, ts.isCallExpression))
    .map((node) => ({
      name: methodCalledBy(node) ?? namePathOf(node.expression)?.at(-1) ?? "",
      node,
    }));
}

/** What an expression stands for, through any constants. */
export function definitionOf(node: ts.Expression, app: AppProgram): ts.Expression {
  if (ts.isParenthesizedExpression(node) || ts.isAsExpression(node))
    return definitionOf(node.expression, app);
  const name = ts.isPropertyAccessExpression(node) ? node.name : node;
  const symbol = ts.isIdentifier(name) ? app.symbolOf(name) : undefined;
  const declaration = symbol && app.resolveAlias(symbol).valueDeclaration;
  const value =
    declaration && ts.hasOnlyExpressionInitializer(declaration) && declaration.initializer;
  // A constant may only use what stands before it, or in another file.
  const isEarlier =
    value && (value.getSourceFile() !== node.getSourceFile() || value.end <= node.pos);
  return isEarlier ? definitionOf(value, app) : node;
}
