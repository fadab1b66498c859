import { checkedQueriesOf, tablesMadeElsewhereIn } from "./data/queries";
import type { Rule } from "./Rule";

/** An insert leaves out a column that has no default and may not be NULL. */
export const missingValue: Rule = {
  code: "missing-value",
  severity: "error",
  *check(app) {
    for (const {
      verb,
      error,
      isPartial,
      sql,
      parameters,
      database,
      node,
      isHarmless,
    } of checkedQueriesOf(app)) {
      if ((verb !== "insert" && verb !== "replace") || error || isPartial) continue;
      const words = new Set(sql.toLowerCase().split(/\W+/));
      // A select could run for ever, and finds no rows here.
      if (words.has("select")) continue;
      const [table = "", name = ""] =
        database.scratch.columnLeftNull(sql, parameters)?.split(".") ?? [];
      const column = database.scratch.tables
        .get(table.toLowerCase())
        ?.columns.find((one) => one.name === name);
      // A column that the insert names may be NULL only because its value here is made up.
      if (
        !column ||
        column.isFilled ||
        words.has(name.toLowerCase()) ||
        !words.has(table.toLowerCase())
      )
        continue;
      if (tablesMadeElsewhereIn(app).has(table.toLowerCase())) continue;
      const message = `This insert gives no value for ${table}.${name}, which may not be NULL. Give it one, or a default in a migration.`;
      yield { at: node, message, isHarmless };
    }
  },
};
