import { quote } from "../program/syntax";
import { missingTableIn } from "../summaries/database/Scratch";
import { checkedQueriesOf, isForMysql, placeOfQuery, refusedQueriesOf } from "./data/queries";
import { unchecked, type Rule } from "./Rule";
import { missingColumnIn } from "./unknownColumn";

/** The database refuses a statement, for any reason but a missing table or column. */
export const invalidSql: Rule = {
  code: "invalid-sql",
  severity: "error",
  *check(app) {
    const all = checkedQueriesOf(app);
    for (const { list, isHarmless } of all) {
      const message =
        list &&
        `${quote(list)} is a list, which cannot be one value of a query. Pass it through sql.join().`;
      if (message) yield { at: list, message, isHarmless };
    }

    for (const query of refusedQueriesOf(app)) {
      const { error, isPartial, hasGuess, list, isHarmless } = query;
      const at = placeOfQuery(query);
      // `CompiledQuery.raw` has placeholders of its own.
      if (list || missingTableIn(error) || missingColumnIn(error) || /^Too few param/.test(error))
        continue;
      if (isPartial || (hasGuess && error.startsWith('near "?"'))) {
        yield unchecked(at, "A part of this SQL is computed, so it is unchecked.");
      } else if (/^Too many param|index out of range/.test(error)) {
        const message =
          "A value stands inside quotes or a comment, where the database does not see it. Put the whole text in the value, as in like ${`%${word}%`}.";
        yield { at, message, isHarmless };
      } else
        yield {
          at,
          message: `SQLite refuses this statement: ${error}. ${adviseOn(error)}`,
          isHarmless,
        };
    }

    const [first, ...more] = new Set(all.filter(isForMysql).map(({ node }) => node));
    if (!first) return;
    const subject =
      more.length > 0 ? `This statement and ${more.length} more seem` : "This statement seems";
    yield unchecked(
      first,
      `${subject} to be for MySQL only, which leaves it unchecked.`,
      "It fails if the app runs on SQLite.",
    );
  },
};

function adviseOn(error: string): string {
  if (error.startsWith("ambiguous")) return "Write its table before it.";
  if (error.startsWith('near "?"'))
    return "A value cannot stand there: for a name use sql.ref() or sql.table().";
  if (error.startsWith("ON CONFLICT")) return "Give those columns a unique index in a migration.";
  return error.includes("more than one statement") ? "Run each by itself." : "Mend the SQL.";
}
