import { ts } from "ts-morph";
import { Schema } from "../commands/Schema";
import type { Remark } from "../Finding";
import type { Model } from "../Model";
import { descendants } from "../source/descendants";
import type { Sources } from "../walk/Value";

const fixes = {
  Date: "Take text, or convert it: in zod, z.iso.date() or z.coerce.date().",
  bigint: "Take a number, or convert it: in zod, z.coerce.bigint().",
  Set: "Take a list.",
  Map: "Take a record.",
};

/** A schema wants a value that no request can hold, such as a `Date`. */
export function* checkSchemas({ commands, sources, siteOf }: Model): Iterable<Remark> {
  const values = [...commands.values()].flatMap(({ inputs }) => inputs.schemas);
  for (const schema of new Map(values.map(({ schema }) => [schema.shape.key, schema])).values()) {
    for (const { field, kind } of Schema.of(schema, sources)?.unsendable() ?? []) {
      const node = field.declarations?.find((one) => sources.originOf(one) === "app");
      // A validator that converts may declare its output as its input, as zod 3 does.
      if (node && converts(node, sources)) continue;
      const site = siteOf(node ?? schema.node!);
      yield node && (ts.isPropertyAssignment(node) || ts.isShorthandPropertyAssignment(node))
        ? {
            site,
            code: "field-type",
            message: `"${field.name}" takes only a ${kind}, which no request holds. ${fixes[kind]}`,
          }
        : {
            site,
            code: "unchecked",
            message: `Whether "${field.name}" turns text into a ${kind} could not be worked out.`,
          };
    }
  }
}

/** Whether a declaration, or one of the app's that it names, speaks of converting. */
function converts(node: ts.Node, sources: Sources, met = new Set<ts.Node>()): boolean {
  const { checker } = sources;
  if (met.has(node) || sources.originOf(node) !== "app") return false;
  met.add(node);
  return descendants(node, ts.isIdentifier).some((name) => {
    const symbol = ts.isShorthandPropertyAssignment(name.parent)
      ? checker.getShorthandAssignmentValueSymbol(name.parent)
      : checker.getSymbolAtLocation(name);
    const target =
      symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
    const declaration = target?.valueDeclaration;
    return (
      /coerce|preprocess/i.test(name.text) || (declaration && converts(declaration, sources, met))
    );
  });
}
