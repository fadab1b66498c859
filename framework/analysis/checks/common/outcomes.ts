import { findMisspelling, suggest } from "../../../errors";
import { statusName, type Status } from "../../../rules/Status";
import type { AppSummary } from "../../summaries/AppSummary";
import type { CommandSummary, Outcome } from "../../summaries/commands/CommandSummary";
import type { Problem } from "../Rule";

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

/** Adds what to do about a status that has no condition of its own. `otherwise` is one more way out. */
export function adviseCondition(
  { at, message }: Problem,
  { name, conditions }: CommandSummary,
  status: Status,
  otherwise = "",
): Problem {
  const listed = conditions.map((condition) => `${condition.status}`);
  const written = isOwnStatus(status) ? statusName(status) : `Command.${statusName(status)}`;
  const misspelling = typeof status === "string" ? findMisspelling(status, listed) : undefined;
  const fix = suggest(misspelling) || ` Call addCondition("${name}", …, ${written})${otherwise}.`;
  return { at, message: message + fix, misspelling, missingCondition: { command: name, status } };
}
