import { ts } from "ts-morph";
import type { Sources } from "../walk/Value";
import { descendants } from "./descendants";
import { isScript } from "./typeOf";

/** Whether a view's expression may be other than `type`. JavaScript infers only what it started as. */
export function mayHaveChanged(node: ts.Node, type: ts.Type, { changedNames }: Sources): boolean {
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
      const holder =
        ts.isObjectLiteralExpression(one) && ts.getNameOfDeclaration(one.parent as ts.Declaration);
      return holder && changedNames.has(holder.getText());
    })
  );
}
