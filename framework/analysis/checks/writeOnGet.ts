import { methodsOn } from "../libraries/qframe/requestState";
import { isBookkeeping, ownQueriesOf, takesSecret } from "./data/changes";
import type { Rule } from "./Rule";
import { listOf } from "./common/wording";

/** A GET changes stored data, so a link, a crawler or another site's image can. */
export const writeOnGet: Rule = {
  code: "write-on-get",
  severity: "warning",
  *check(app) {
    for (const command of app.commands.values()) {
      if (!command.isReachable) continue;
      const writes = ownQueriesOf(command, app).filter(
        (query) =>
          query.isWrite && methodsOn(query.effect.path).includes("GET") && !isBookkeeping(query),
      );
      // A link in a mail, which confirms an address, has to be a GET.
      if (writes.length === 0 || takesSecret(command, app)) continue;
      const tables = listOf(writes.flatMap((query) => query.writes)) || "the database";
      const message = `A GET of ${command.name} writes to ${tables}, so a link or a crawler can change it. Give it static methods = ["POST"], or write only once a form is valid.`;
      yield { at: command.site, message };
    }
  },
};
