import { didYouMean } from "../../../errors";
import { ts } from "../../program/compiler";
import { nodesIn } from "../../program/syntax";
import type { AppSummary } from "../../summaries/AppSummary";
import type { Database } from "../../summaries/database/Database";
import type { Problem } from "../Rule";

/** SQLite lets a migration make a foreign key to a table that is not there, and then refuses each row. */
export function* brokenReferences({ scratch, node }: Database, app: AppSummary): Iterable<Problem> {
  const names = [...scratch.tables.values()].map(({ name }) => name);
  for (const table of names) {
    for (const parent of scratch.parentsOf(table)) {
      // Another table may be made outside the migrations.
      const near = !scratch.tables.has(parent.toLowerCase()) && didYouMean(parent, names);
      if (!near) continue;
      const written = app
        .data()
        .inMigrations.flatMap((effect) => nodesIn(effect.node, ts.isStringLiteralLike))
        .find(({ text }) => text.split(".")[0] === parent);
      const message = `A foreign key of ${table} refers to "${parent}", which is no table, so no row can be stored.${near}`;
      yield { at: written ?? node, message, isHarmless: true };
    }
  }
}
