import { ts } from "ts-morph";
import type { Remark } from "../Finding";
import type { Model, ViewModel } from "../Model";
import { quote } from "./wording";

/** A view reads from a property of the app's that has no type, or whose items have none. */
export function* noteUntyped(model: Model): Iterable<Remark> {
  for (const view of model.views.values()) {
    for (const node of untypedIn(view, model)) {
      const message = `${quote(node)} has no type, so what the view does with it is unchecked.`;
      yield { site: model.siteOf(node), code: "unchecked", message };
    }
  }
}

/** The first use of each. */
function untypedIn({ reads }: ViewModel, { sources }: Model): Iterable<ts.Node> {
  const { checker } = sources;
  const isAny = (type?: ts.Type): boolean =>
    Boolean(type && type.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown));
  const found = new Map<string, ts.Node>();
  for (const read of reads.keys()) {
    const owner = (read as ts.AccessExpression | ts.ForOfStatement).expression;
    if (!ts.isPropertyAccessExpression(owner) || found.has(owner.getText())) continue;
    const declaration = checker.getSymbolAtLocation(owner.name)?.declarations?.[0];
    if (!declaration || sources.originOf(declaration) !== "app") continue;
    const type = checker.getTypeAtLocation(owner);
    const takesItems =
      !ts.isPropertyAccessExpression(read) || !/^(length|join|includes)$/.test(read.name.text);
    if (isAny(type) || (takesItems && isAny(type.getNumberIndexType())))
      found.set(owner.getText(), owner);
  }
  return found.values();
}
