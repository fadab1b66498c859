import { ts } from "ts-morph";
import type { Sources } from "../walk/Value";
import { descendants } from "./descendants";
import { isScript } from "./isScript";

/** Whether a view's expression may be other than `type`. JavaScript infers only what it started as. */
export function mayHaveChanged(
  node: ts.Node,
  type: ts.Type,
  { changedNames, checker }: Sources,
): boolean {
  const text = node.getText();
  const assigned = descendants(node.getSourceFile(), ts.isBinaryExpression).some(
    ({ left, operatorToken }) =>
      operatorToken.kind === ts.SyntaxKind.EqualsToken && left.getText() === text,
  );
  const declarations = type.symbol?.declarations?.filter(isScript) ?? [];
  return (
    assigned ||
    declarations.some((one) => {
      if (ts.isClassLike(one))
        return /(assign|defineProperty)\(\s*this\b|\bthis\[/.test(one.getText());
      if (!ts.isObjectLiteralExpression(one)) return false;
      if (one.properties.some((property) => spreadsParameter(property, checker))) return true;
      const holder = ts.getNameOfDeclaration(one.parent as ts.Declaration);
      return holder && changedNames.has(holder.getText());
    })
  );
}

/** The type of a parameter is that of its default, such as `{}`. */
function spreadsParameter(property: ts.Node, checker: ts.TypeChecker): boolean {
  const symbol =
    ts.isSpreadAssignment(property) && checker.getSymbolAtLocation(property.expression);
  return Boolean(symbol && symbol.declarations?.some(ts.isParameter));
}
