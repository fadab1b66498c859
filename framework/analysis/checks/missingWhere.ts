import { chainOf, methodOf } from "../libraries/kysely/Term";
import type { Query } from "../summaries/database/Query";
import { ownQueriesOf } from "./data/changes";
import type { Rule } from "./Rule";

/** A command is told which row to change, and changes them all. */
export const missingWhere: Rule = {
  code: "missing-where",
  severity: "warning",
  *check(app) {
    for (const command of app.commands.values()) {
      const id = [...command.inputs.names].find(
        (name) => /^id$|_id$|Id$/.test(name) || command.requiredParameters.includes(name),
      );
      if (!id) continue;
      const changes = ownQueriesOf(command, app).filter(
        ({ verb }) => verb === "update" || verb === "delete",
      );
      for (const {
        writes: [table],
        verb,
        node,
      } of changes) {
        // To clear a flag on every row, and then set it on one, is right.
        if (!table || changes.some((one) => one.writes.includes(table) && mayBeLimited(one)))
          continue;
        const message = `This ${verb}s every row of ${table}, though ${command.name} is given "${id}". Add a where clause.`;
        yield { at: node, message };
      }
    }
  },
};

/** A builder's clause that is computed is not in its SQL. */
function mayBeLimited({ sql, term, isPartial }: Query): boolean {
  const hasClause = chainOf(term).calls.some((call) =>
    /^(where|\$call|\$if)/.test(methodOf(call) ?? ""),
  );
  return (
    hasClause || /\b(where|join)\b/i.test(sql) || (isPartial && chainOf(term).root.kind === "tag")
  );
}
