import type { Status } from "./Status";

/** The conditions of one command, by status. The one without a status is its backstop. */
export type ConditionsByStatus<Condition> = ReadonlyMap<Status | undefined, Condition>;

/**
 * Tries the command's own status, its backstop, `"*"` with that status, then the `"*"` backstop.
 * A refusal skips both backstops, so that a protected view never shows by default.
 */
export function findCondition<Condition>(
  own: ConditionsByStatus<Condition> | undefined,
  forAny: ConditionsByStatus<Condition> | undefined,
  status: Status,
  refused: boolean,
): Condition | undefined {
  if (refused) return own?.get(status) ?? forAny?.get(status);
  return own?.get(status) ?? own?.get(undefined) ?? forAny?.get(status) ?? forAny?.get(undefined);
}
