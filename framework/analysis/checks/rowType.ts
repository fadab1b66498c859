import { didYouMean } from "../../errors";
import { ts } from "../program/compiler";
import { allowsAbsence, otherKindOf, typesOf } from "./data/columnTypes";
import { checkedQueriesOf } from "./data/queries";
import type { Rule } from "./Rule";

/** The rows of `sql<Row>` are not what `Row` says. */
export const rowType: Rule = {
  code: "row-type",
  severity: "warning",
  *check(app) {
    const { checker } = app.program;
    for (const { node, columns, database, isPartial, sql } of checkedQueriesOf(app)) {
      const at = ts.isTaggedTemplateExpression(node) && node.typeArguments?.[0];
      if (!at || columns.length === 0 || isPartial || database.hasOtherPlugins) continue;
      const row = checker.getTypeFromTypeNode(at);
      if (!(row.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection))) continue;
      const namesOf = (name: string): string[] => database.spellings.map((way) => way.read(name));
      const words = sql.toLowerCase().split(/\W+/);

      for (const property of row.getProperties()) {
        const { name } = property;
        const found = columns.findLast((one) => namesOf(one.name).includes(name));
        const claimed = typesOf(property, "select", checker);
        if (!found) {
          if (property.flags & ts.SymbolFlags.Optional) continue;
          const near = didYouMean(
            name,
            columns.flatMap((one) => namesOf(one.name)),
          );
          yield {
            at,
            message: `The rows of this query have no "${name}", which its type claims.${near || " Select it, or name a column with AS."}`,
          };
          continue;
        }
        const table = database.scratch.tables.get(found.table?.toLowerCase() ?? "");
        const column = table?.columns.find((one) => one.name === found.column);
        if (!column || words.includes("union")) continue;
        const kind = otherKindOf(column, claimed);
        if (kind)
          yield {
            at: property.declarations?.[0] ?? at,
            message: `"${name}" is ${kind}, which its type does not allow. Correct the type.`,
          };
        // A query that names a column twice, or has a condition on its rows, may rule out NULL.
        const mayRuleOut =
          words.includes("where") ||
          words.filter((word) => word === column.name.toLowerCase()).length > 1;
        if (column.isNullable && !column.isFilled && !mayRuleOut && !allowsAbsence(claimed)) {
          yield {
            at,
            message: `"${name}" may be NULL, which its type does not allow. Add "| null".`,
          };
        }
      }
    }
  },
};
