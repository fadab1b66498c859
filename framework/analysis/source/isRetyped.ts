import { ts } from "ts-morph";
import type { Sources } from "../walk/Value";
import { descendants } from "./descendants";
import { isScript } from "./isScript";

const retyped = new WeakMap<Sources, Set<ts.Node | undefined>>();

/** Whether plain JavaScript gives this variable or property another type than it started with. */
export function isRetyped(node: ts.Node, sources: Sources): boolean {
  const name = ts.isPropertyAccessExpression(node) ? node.name : node;
  if (!ts.isIdentifier(name) || !sources.changedNames.has(name.text)) return false;
  if (!retyped.has(sources)) retyped.set(sources, new Set(retypedIn(sources)));
  const { checker } = sources;
  const symbol = ts.isShorthandPropertyAssignment(name.parent)
    ? checker.getShorthandAssignmentValueSymbol(name.parent)
    : checker.getSymbolAtLocation(name);
  return retyped.get(sources)!.has(symbol?.valueDeclaration);
}

function* retypedIn({ appFiles, checker }: Sources): Iterable<ts.Node> {
  const all = appFiles.filter(isScript).flatMap((file) => descendants(file, ts.isBinaryExpression));
  for (const { left, operatorToken, right } of all) {
    const symbol =
      operatorToken.kind === ts.SyntaxKind.EqualsToken && checker.getSymbolAtLocation(left);
    const declaration = symbol && symbol.valueDeclaration;
    if (!declaration || !isScript(declaration) || ts.getJSDocType(declaration)) continue;
    const [before, after] = [checker.getTypeOfSymbol(symbol), checker.getTypeAtLocation(right)];
    // The compiler follows the assignments to `let x;` itself.
    if (before.flags & ts.TypeFlags.Any) continue;
    const fits = checker.isTypeAssignableTo(after.getNonNullableType(), before);
    if (!fits || after.flags & ts.TypeFlags.Any) yield declaration;
  }
}
