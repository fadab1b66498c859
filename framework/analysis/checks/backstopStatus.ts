import { isStatus, statusName } from "../../rules/Status";
import type { Rule } from "./Rule";
import { adviseCondition, isOwnStatus, outcomesOf } from "./shared/outcomes";

/** A status of the app's own reaches only a backstop, which was hardly written for it. */
export const backstopStatus: Rule = {
  code: "backstop-status",
  severity: "warning",
  *check(app) {
    for (const [command, { status, condition, node }] of outcomesOf(app)) {
      const isBackstop = condition && "status" in condition && condition.status === undefined;
      if (!isBackstop || !isStatus(status) || !isOwnStatus(status)) continue;
      const message = `${command.name} returns ${statusName(status)}, which only a backstop takes.`;
      yield adviseCondition({ at: node, message }, command, status);
    }
  },
};
