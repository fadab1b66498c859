import { didYouMean } from "../../../errors";
import { statusName, type Status } from "../../../rules/Status";
import type { AppSummary } from "../../summaries/AppSummary";
import type { CommandSummary, Outcome } from "../../summaries/commands/CommandSummary";

/** Each way in which some request can end, with its command. */
export function* outcomesOf({ commands }: AppSummary): Iterable<[CommandSummary, Outcome]> {
  for (const command of commands.values()) {
    for (const outcome of command.outcomes)
      if (outcome.methods.length > 0) yield [command, outcome];
  }
}

/** Whether a status is the app's own, as against one of `Command`'s constants. */
export function isOwnStatus(status: Status): boolean {
  return !statusName(status).startsWith("CMD_");
}

/** What to do about a status that has no condition of its own. `otherwise` is one more way out. */
export function adviseCondition(
  { name, conditions }: CommandSummary,
  status: Status,
  otherwise = "",
): string {
  const listed = conditions.map((condition) => `${condition.status}`);
  const written = isOwnStatus(status) ? statusName(status) : `Command.${statusName(status)}`;
  const near = typeof status === "string" && didYouMean(status, listed);
  return near || ` Call addCondition("${name}", …, ${written})${otherwise}.`;
}
