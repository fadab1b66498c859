import { didYouMean } from "../../errors";
import { ts } from "../program/compiler";
import type { Column } from "../summaries/database/Scratch";
import { allowsAbsence, otherKindOf, typesOf, wordsOf } from "./data/columnTypes";
import { declaredTablesOf } from "./data/declaredTables";
import { tablesMadeElsewhereIn } from "./data/queries";
import type { Rule } from "./Rule";

/** The app's `Tables` type says something else of a table than the migrations do. */
export const tableType: Rule = {
  code: "table-type",
  severity: "warning",
  *check(app) {
    const { checker } = app.program;
    for (const database of app.data().databases.filter(({ gap }) => !gap)) {
      for (const { symbol, table, stored } of declaredTablesOf(database, app)) {
        if (!table || tablesMadeElsewhereIn(app).has(table.name.toLowerCase())) continue;
        const home = symbol.declarations?.[0] ?? database.node;
        const properties = checker.getTypeOfSymbol(symbol).getProperties();
        const unlisted = table.columns.filter(
          ({ name }) => !properties.some((one) => stored(one.name) === name.toLowerCase()),
        );

        for (const property of properties) {
          const name = stored(property.name);
          const at = property.declarations?.[0] ?? home;
          const column = table.columns.find((one) => one.name.toLowerCase() === name);
          if (column) {
            // A plugin may convert values.
            const fault =
              table.isView || database.hasOtherPlugins
                ? undefined
                : faultOf(column, property, checker);
            if (fault) yield { at, message: `${table.name}.${column.name} ${fault}` };
          } else if (name !== "rowid") {
            const remover = database.removedBy?.[`${table.name.toLowerCase()}.${name}`];
            const reason = remover
              ? `The migration "${remover}" renames or drops`
              : "No migration makes";
            const near = didYouMean(
              name,
              unlisted.map((one) => one.name),
            );
            yield {
              at,
              message: `${reason} the column ${table.name}.${name}.${near || " Add a migration for it, or take it out of the type."}`,
            };
          }
        }

        // A type that lists only some columns is fine for reading, so only an insert shows this fault.
        const isInserted = [...app.commands.values()].some(({ effects }) =>
          app
            .data()
            .queriesIn(effects)
            .some(
              ({ verb, writes, isPartial }) =>
                verb === "insert" && isPartial && writes.includes(table.name),
            ),
        );
        for (const { name, isNullable, isFilled } of isInserted && properties.length > 0
          ? unlisted
          : []) {
          if (isNullable || isFilled) continue;
          yield {
            at: home,
            message: `${table.name}.${name} needs a value in each insert, but the type lacks it. Add it to the type.`,
          };
        }
      }
    }
  },
};

function faultOf(column: Column, property: ts.Symbol, checker: ts.TypeChecker): string | undefined {
  const [selected, inserted] = [
    typesOf(property, "select", checker),
    typesOf(property, "insert", checker),
  ];
  const kind = otherKindOf(column, selected);
  if (kind) return `gives ${kind}, which its type does not allow. Correct the type.`;
  const { defaultText } = column;
  if (defaultText && wordsOf(property, checker)?.includes(defaultText) === false)
    return `has the default "${defaultText}", which its type does not allow. Correct one of them.`;
  if (column.isNullable) {
    const isWrong = !column.isFilled && !allowsAbsence(selected);
    return isWrong
      ? 'may be NULL, which its type does not allow. Add "| null", or make the column NOT NULL.'
      : undefined;
  }
  const allows = (flag: ts.TypeFlags): boolean => inserted.some(({ flags }) => flags & flag);
  if (allows(ts.TypeFlags.Null) && !column.isFilled)
    return 'may not be NULL, but its type lets an insert say so. Take out "| null".';
  return allows(ts.TypeFlags.Undefined) && !column.isFilled
    ? "has no default, but its type lets an insert leave it out. Make it required, or give it a default in a migration."
    : undefined;
}
