import type { AppProgram } from "../../program/AppProgram";
import { ts } from "../../program/compiler";
import { methodCalledBy } from "../../program/syntax";

/** The name of the function, method or class that a node calls, whatever an import has renamed it to. */
export function calledName(node: ts.Node | undefined, app: AppProgram): string | undefined {
  if (!node || (!ts.isCallExpression(node) && !ts.isNewExpression(node))) return undefined;
  const callee = node.expression;
  if (!ts.isIdentifier(callee)) return methodCalledBy(node);
  const symbol = app.ownerOf(node) === "app" ? app.symbolOf(callee) : undefined;
  const named = symbol && app.resolveAlias(symbol);
  return named?.declarations && named.name !== "default" ? named.name : callee.text;
}
