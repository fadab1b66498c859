import { ts } from "./compiler";
import { memoize } from "./memoize";
import { nodesIn } from "./syntax";

// Names in a view are resolved here, by the rules of JavaScript, and not by the compiler. So a view
// can be walked before it has types, and an edit of one leaves the app's program as it is.

const declarationsByScope = memoize((file: ts.SourceFile) => {
  const scopes = new Map<ts.Node, Map<string, ts.NamedDeclaration>>();
  for (const declaration of nodesIn(file, declaresName)) {
    if (!declaration.name || !ts.isIdentifier(declaration.name)) continue;
    const scope = scopeOf(declaration);
    const names = scopes.get(scope) ?? new Map<string, ts.NamedDeclaration>();
    if (!names.has(declaration.name.text)) names.set(declaration.name.text, declaration);
    scopes.set(scope, names);
  }
  return scopes;
});

/** The declaration that a name in a view's code refers to. */
export const declarationInView = memoize((name: ts.Identifier): ts.Declaration | undefined => {
  const scopes = declarationsByScope(name.getSourceFile());
  const scope = ts.findAncestor(name, (node) => scopes.get(node)?.has(name.text) ?? false);
  return scope && scopes.get(scope)!.get(name.text);
});

/** Whether a node is a name that the view does not declare itself, but takes from outside. */
export function isViewVariable(node: ts.Node, name?: string): node is ts.Identifier {
  if (!ts.isIdentifier(node) || !isReference(node) || node.text !== (name ?? node.text))
    return false;
  return !ts.findAncestor(declarationInView(node)?.parent, ts.isFunctionLike);
}

/** Whether this is a `var` outside a view's own functions. It is one with a saved variable of its name. */
export function isVarOfView(node: ts.Node): boolean {
  if (!ts.isVariableDeclaration(node) || ts.isCatchClause(node.parent)) return false;
  const isVar = !(ts.getCombinedNodeFlags(node) & ts.NodeFlags.BlockScoped);
  return isVar && ts.isSourceFile(ts.findAncestor(node, ts.isFunctionLike)?.parent ?? node);
}

/** `name` for `locals.name` and `locals["name"]`. */
export function nameReadFromLocals(node: ts.Node): string | undefined {
  if (!ts.isPropertyAccessExpression(node) && !ts.isElementAccessExpression(node)) return undefined;
  if (!isViewVariable(node.expression, "locals")) return undefined;
  if (ts.isPropertyAccessExpression(node)) return node.name.text;
  return ts.isStringLiteralLike(node.argumentExpression) ? node.argumentExpression.text : undefined;
}

/** Whether an identifier stands for a variable, as against a property or a label. */
function isReference(name: ts.Identifier): boolean {
  const parent = name.parent as ts.Node &
    Partial<Record<"name" | "propertyName" | "label", unknown>>;
  if (ts.isShorthandPropertyAssignment(parent)) return true;
  return parent.name !== name && parent.propertyName !== name && parent.label !== name;
}

function declaresName(node: ts.Node): node is ts.NamedDeclaration {
  return (
    ts.isVariableDeclaration(node) ||
    ts.isParameter(node) ||
    ts.isBindingElement(node) ||
    ts.isFunctionDeclaration(node) ||
    ts.isFunctionExpression(node) ||
    ts.isClassLike(node)
  );
}

function scopeOf(declaration: ts.NamedDeclaration): ts.Node {
  if (ts.isFunctionExpression(declaration) || ts.isClassExpression(declaration)) return declaration;
  const root = ts.isBindingElement(declaration)
    ? ts.walkUpBindingElementsAndPatterns(declaration)
    : declaration;
  if (ts.isParameter(root) || ts.isCatchClause(root.parent)) return root.parent;
  const isVar =
    ts.isVariableDeclaration(root) && !(ts.getCombinedNodeFlags(root) & ts.NodeFlags.BlockScoped);
  const isBlock = (node: ts.Node): boolean =>
    ts.isBlock(node) || ts.isCaseBlock(node) || ts.isIterationStatement(node, false);
  return ts.findAncestor(root.parent, isVar ? ts.isFunctionLike : isBlock) ?? root.getSourceFile();
}
