import { ts } from "ts-morph";
import type { Remark } from "../Finding";
import type { Model } from "../Model";
import { descendants } from "../source/descendants";
import { isObject, membersOf } from "../source/typeOf";
import { isViewVariable } from "../source/isViewVariable";
import { codeOfView } from "../views/Views";
import type { Sources } from "../walk/Value";
import { quote } from "./wording";

const { StringLike, NumberLike } = ts.TypeFlags;

/** A view gives `url()` parameters that it cannot write into an address. */
export function* checkUrlValues({ views, sources, siteOf }: Model): Iterable<Remark> {
  for (const view of views.values()) {
    const file = codeOfView(view, sources);
    for (const call of file ? descendants(file, ts.isCallExpression) : []) {
      for (const [node, message] of misfitsOf(call, sources)) {
        yield { site: siteOf(node), code: "view-type", message };
      }
    }
  }
}

function misfitsOf(call: ts.CallExpression, { checker }: Sources): [ts.Node, string][] {
  const [, given] = call.arguments;
  if (!given || !ts.isIdentifier(call.expression) || call.expression.text !== "url") return [];
  const declaration = checker.getSymbolAtLocation(call.expression)?.valueDeclaration;
  if (!isViewVariable(declaration)) return [];
  const isAll = (node: ts.Node, test: (type: ts.Type) => unknown): boolean =>
    membersOf(checker.getTypeAtLocation(node).getNonNullableType()).every(test);
  if (isAll(given, ({ flags }) => flags & (StringLike | NumberLike))) {
    return [[given, `url() takes its parameters by name, as in { id: ${quote(given, "…")} }.`]];
  }
  return (ts.isObjectLiteralExpression(given) ? [...given.properties] : [])
    .flatMap((one) =>
      ts.isPropertyAssignment(one)
        ? one.initializer
        : ts.isShorthandPropertyAssignment(one)
          ? one.name
          : [],
    )
    .filter((node) =>
      isAll(
        node,
        (type) =>
          isObject(type) && !checker.isArrayLikeType(type) && type.getProperties().length > 0,
      ),
    )
    .map((node) => [
      node,
      `${quote(node)} is an object, but a parameter of url() must be text or a number.`,
    ]);
}
