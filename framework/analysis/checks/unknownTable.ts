import { didYouMean } from "../../errors";
import type { Database } from "../summaries/database/Database";
import { filler, missingTableIn } from "../summaries/database/Scratch";
import { brokenReferences } from "./data/brokenReferences";
import { declaredTablesOf } from "./data/declaredTables";
import { omissionOf } from "./data/unlistedMigrations";
import { placeOfName, refusedQueriesOf, tablesMadeElsewhereIn } from "./data/queries";
import { unchecked, type Rule } from "./Rule";
import { listOf } from "./common/wording";

/** A query names a table that is misspelt, that a migration has taken away, or whose migration is not listed. */
export const unknownTable: Rule = {
  code: "unknown-table",
  severity: "error",
  *check(app) {
    const { databases, gaps } = app.data();
    for (const { at, message, advice } of gaps) yield unchecked(at, message, advice);

    for (const database of databases.filter(({ gap }) => !gap)) {
      yield* brokenReferences(database, app);
      const declared = declaredTablesOf(database, app);
      const lacking = declared.filter(({ table }) => !table);
      const isListed = (name: string): boolean =>
        lacking.some(({ symbol, stored }) => stored(symbol.name) === name);
      // Where the type lists both of two like names, neither is a slip for the other.
      const unlisted = [...database.scratch.tables.values()].filter(
        (table) => !declared.some((one) => one.table === table),
      );
      const adviseOn = (name: string): string =>
        tablesMadeElsewhereIn(app).has(name)
          ? ""
          : removalOf(name, database) ||
            omissionOf(name, database, app) ||
            didYouMean(
              name,
              [...(isListed(name) ? unlisted : database.scratch.tables.values())].map(
                (table) => table.name,
              ),
            );

      const others = new Set(tablesMadeElsewhereIn(app));
      for (const { symbol, stored } of lacking) {
        const name = stored(symbol.name);
        const at = symbol.declarations?.[0] ?? database.node;
        if (adviseOn(name))
          yield {
            at,
            message: `The migrations leave no table "${name}".${adviseOn(name)}`,
            isHarmless: true,
          };
        else others.add(name);
      }
      for (const query of refusedQueriesOf(app)) {
        const name = query.database === database && missingTableIn(query.error)?.toLowerCase();
        if (!name || (query.isPartial && name.includes(filler))) continue;
        const message = `There is no table "${name}".${adviseOn(name)}`;
        // The app's own database may have the table from a time when its migration was listed.
        const isHarmless = query.isHarmless || omissionOf(name, database, app) !== "";
        if (adviseOn(name)) yield { at: placeOfName(query, name), message, isHarmless };
        else if (!query.isPartial) others.add(name);
      }
      if (others.size === 0) continue;
      const message = `The migrations do not make ${listOf(
        [...others].map((name) => `"${name}"`),
        "or",
        8,
      )}, so the SQL that uses ${others.size > 1 ? "them" : "it"} is unchecked.`;
      yield unchecked(
        database.node,
        message,
        "Add a migration, unless something else makes the table.",
      );
    }
  },
};

function removalOf(name: string, { removedBy = {} }: Database): string {
  return Object.hasOwn(removedBy, name)
    ? ` The migration "${removedBy[name]}" renames or drops it. Use the table that is there.`
    : "";
}
