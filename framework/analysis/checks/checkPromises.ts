import { ts } from "ts-morph";
import type { Remark } from "../Finding";
import type { Model } from "../Model";
import { descendants } from "../source/descendants";
import { isPromise, membersOf } from "../source/typeOf";
import { codeOfView } from "../views/Views";
import { quote } from "./wording";

/** A view tests a promise, which is true whatever it resolves to. */
export function* checkPromises({ views, sources, siteOf }: Model): Iterable<Remark> {
  for (const view of views.values()) {
    const file = codeOfView(view, sources);
    for (const node of file ? descendants(file, isCondition) : []) {
      const types = membersOf(sources.checker.getTypeAtLocation(node).getNonNullableType());
      if (!types.some(isPromise)) continue;
      const message = `${quote(node)} is a promise, which always counts as true. Await it before saving it.`;
      yield { site: siteOf(node), code: "view-type", message };
    }
  }
}

function isCondition(node: ts.Node): node is ts.Expression {
  const { parent } = node;
  if (ts.isIfStatement(parent)) return parent.expression === node;
  if (ts.isConditionalExpression(parent)) return parent.condition === node;
  if (ts.isPrefixUnaryExpression(parent)) return parent.operator === ts.SyntaxKind.ExclamationToken;
  return (
    ts.isBinaryExpression(parent) &&
    parent.left === node &&
    /^(&&|\|\|)$/.test(parent.operatorToken.getText())
  );
}
