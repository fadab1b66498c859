import { effectsOf } from "../domain/effects";
import { methodsOn, stageOn } from "../libraries/qframe/requestState";
import type { AppSummary } from "../summaries/AppSummary";
import type { CommandSummary } from "../summaries/commands/CommandSummary";
import { isBookkeeping, isUpkeep, ownQueriesOf, takesSecret } from "./data/changes";
import type { Rule } from "./Rule";
import { parametersSent } from "./common/links";
import { listOf } from "./common/wording";

/** A GET changes stored data, so a link, a crawler or another site's image can. */
export const writeOnGet: Rule = {
  code: "write-on-get",
  severity: "warning",
  *check(app) {
    for (const command of app.commands.values()) {
      if (!command.isReachable || isCalledBack(command, app)) continue;
      const writes = ownQueriesOf(command, app).filter(
        (query) =>
          query.isWrite &&
          methodsOn(query.effect.path).includes("GET") &&
          !isBookkeeping(query) &&
          !isUpkeep(query, command, app),
      );
      const removes = removesFile(command);
      // A link in a mail, which confirms an address, has to be a GET.
      if ((writes.length === 0 && !removes) || takesSecret(command, app)) continue;
      const tables =
        listOf(writes.flatMap((query) => query.writes)) || (removes ? "the disk" : "the database");
      const message = `A GET of ${command.name} writes to ${tables}, so a link or a crawler can change it. Give it static methods = ["POST"], or write only once a form is valid.`;
      yield { at: command.site, message };
    }
  },
};

/** A command that does anything else with files, or sends one, may only clear away its own. */
function removesFile({ effects, inputs, outcomes }: CommandSummary): boolean {
  const uses = effectsOf("sink", effects).filter(
    ({ path }) => stageOn(path) === "body" && methodsOn(path).includes("GET"),
  );
  return (
    uses.length > 0 &&
    inputs.names.size > 0 &&
    uses.every(({ name }) => /(^|\.)(rm|rmdir|unlink)(Sync)?$/.test(name)) &&
    !outcomes.some(({ answer }) => answer?.kind === "other" && answer.maker === "download")
  );
}

/** A payment or a sign-in at another site ends with a GET, which no page of the app's leads to. */
function isCalledBack(command: CommandSummary, app: AppSummary): boolean {
  return /callback|success|webhook|oauth/i.test(command.name) && !parametersSent(app).has(command);
}
