import { statusName } from "../../../rules/Status";
import type { CommandSummary, Outcome } from "../../summaries/commands/CommandSummary";

/** "Search returns CMD_SUCCESS" */
export function describeOutcome({ name }: CommandSummary, { status, isKnown }: Outcome): string {
  return isKnown ? `${name} returns ${statusName(status!)}` : `${name} ends`;
}

/** "a, b and c". A long list is cut short. */
export function listOf(items: Iterable<string>, word: "and" | "or" = "and", limit = 4): string {
  const all = [...new Set(items)];
  const shown =
    all.length > limit ? [...all.slice(0, limit - 1), `${all.length - limit + 1} more`] : all;
  return shown.length < 2
    ? shown.join()
    : `${shown.slice(0, -1).join(", ")} ${word} ${shown.at(-1)}`;
}
