import { findMisspelling, suggest } from "../../errors";
import { filler } from "../summaries/database/Scratch";
import { placeOfName, refusedQueriesOf } from "./data/queries";
import type { Rule } from "./Rule";
import { listOf } from "./common/wording";
import { surplusProperties } from "./unknownColumn/surplusProperties";

/** The column that one of SQLite's errors says is missing. */
export function missingColumnIn(error: string): string | undefined {
  return /^(?:no such column:|table .+ has no column named) "?([^"]+)/.exec(error)?.[1];
}

/** A query names a column that its tables lack. */
export const unknownColumn: Rule = {
  code: "unknown-column",
  severity: "error",
  *check(app) {
    yield* surplusProperties(app);
    for (const query of refusedQueriesOf(app)) {
      const written = missingColumnIn(query.error);
      if (!written) continue;
      const name = written.split(".").at(-1)!.toLowerCase();
      const { scratch, removedBy = {} } = query.database;
      const used = [...query.writes, ...query.reads];
      const tables = used.flatMap((table) => scratch.tables.get(table.toLowerCase()) ?? []);
      const columns = tables.flatMap((table) => table.columns.map((column) => column.name));
      const remover = used
        .map((table) => removedBy[`${table.toLowerCase()}.${name}`])
        .find(Boolean);
      const misspelling = columns.includes(name) ? undefined : findMisspelling(name, columns);
      const near = suggest(misspelling);

      // A part that is left out may give the name, as an alias or with a table of its own.
      const isAnywhere = [...scratch.tables.values()].some((table) =>
        table.columns.some((one) => one.name.toLowerCase() === name),
      );
      const mayBeGiven = name.includes(filler) || (!remover && (isAnywhere || !near));
      if (query.isPartial && mayBeGiven) continue;

      const reason = remover ? ` The migration "${remover}" renames or drops it.` : "";
      const advice = query.error.includes("single-quotes")
        ? " If it is a text, put it in single quotes."
        : columns.includes(name)
          ? " Name its table as the query does, by its alias if it has one."
          : near || ` Use one of ${listOf(columns, "or", 12)}, or add it in a migration.`;
      const message = `There is no column "${written}"${used.length > 0 ? ` in ${listOf(used, "or")}` : ""}.${reason}${advice}`;
      yield { at: placeOfName(query, written), message, misspelling, isHarmless: query.isHarmless };
    }
  },
};
