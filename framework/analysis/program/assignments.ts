import { ts } from "./compiler";
import { memoize } from "./memoize";
import { isJavaScript, methodCalledBy, mutators, namePathOf, nodesIn } from "./syntax";
import { operatorOf, targetOf } from "./syntax";

/** The names of the variables and properties that these files assign to or change in place. */
export function changedNamesIn(files: readonly ts.SourceFile[]): Set<string> {
  return new Set(files.flatMap(changedNamesOf));
}

const changedNamesOf = memoize((file: ts.SourceFile): string[] => {
  const names: string[] = [];
  const add = (node: ts.Node | undefined): void => {
    if (!node) return;
    if (ts.isIdentifier(node)) names.push(node.text);
    else if (ts.isElementAccessExpression(node)) add(node.expression);
    else if (ts.isPropertyAccessExpression(node)) {
      if (namePathOf(node.expression)?.at(-1) !== "exports") names.push(node.name.text);
    }
  };
  const visit = (node: ts.Node): void => {
    if (!isFirstValue(node)) add(targetOf(node));
    if (ts.isCallExpression(node) && ts.isPropertyAccessExpression(node.expression)) {
      if (mutators.has(methodCalledBy(node))) add(node.expression.expression);
      if (methodCalledBy(node) === "assign") add(node.arguments[0]);
    }
    ts.forEachChild(node, visit);
  };
  visit(file);
  return names;
});

/** `this.name = …` in a constructor gives a property its first value, and changes none. */
function isFirstValue(node: ts.Node): boolean {
  if (!ts.isBinaryExpression(node) || operatorOf(node) !== "=") return false;
  const { left, parent } = node;
  const isOwn =
    ts.isPropertyAccessExpression(left) && left.expression.kind === ts.SyntaxKind.ThisKeyword;
  return (
    isOwn && ts.isExpressionStatement(parent) && ts.isConstructorDeclaration(parent.parent.parent)
  );
}

/** The variables and properties to which plain JavaScript assigns another type than their first. */
export function retypedDeclarationsIn(
  files: readonly ts.SourceFile[],
  checker: ts.TypeChecker,
): Set<ts.Node> {
  const retyped = new Set<ts.Node>();
  const all = files.filter(isJavaScript).flatMap((file) => nodesIn(file, ts.isBinaryExpression));
  for (const { left, right } of all.filter((node) => operatorOf(node) === "=")) {
    const symbol = checker.getSymbolAtLocation(left);
    const declaration = symbol?.valueDeclaration;
    if (!declaration || !isJavaScript(declaration) || ts.getJSDocType(declaration)) continue;
    const [before, after] = [checker.getTypeOfSymbol(symbol), checker.getTypeAtLocation(right)];
    // The compiler follows the assignments to `let x;` itself.
    if (before.flags & ts.TypeFlags.Any) continue;
    const fits = checker.isTypeAssignableTo(after.getNonNullableType(), before);
    if (!fits || after.flags & ts.TypeFlags.Any) retyped.add(declaration);
  }
  return retyped;
}
