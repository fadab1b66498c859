import { isStatus, statusName } from "../../rules/Status";
import { effectsOf } from "../domain/effects";
import { ts } from "../program/compiler";
import type { CommandSummary } from "../summaries/commands/CommandSummary";
import type { Rule } from "./Rule";
import { adviseCondition, isOwnStatus, outcomesOf } from "./common/outcomes";

/** A status of the app's own reaches only a backstop, which was hardly written for it. */
export const backstopStatus: Rule = {
  code: "backstop-status",
  severity: "warning",
  *check(app) {
    for (const [command, { status, condition, answer, node }] of outcomesOf(app)) {
      const isBackstop = condition && "status" in condition && condition.status === undefined;
      if (!isBackstop || !isStatus(status) || !isOwnStatus(status)) continue;
      if (answer?.kind === "redirect" && followsMessage(node, command)) continue;
      const message = `${command.name} returns ${statusName(status)}, which only a backstop takes.`;
      yield adviseCondition({ at: node, message }, command, status);
    }
  },
};

/** A branch that sets a message of its own tells the visitor, on whatever page a redirect leads to. */
function followsMessage(status: ts.Node, { effects }: CommandSummary): boolean {
  const branch = ts.findAncestor(status, ts.isReturnStatement)?.parent;
  return effectsOf("message", effects).some(
    ({ node }) => ts.findAncestor(node, ts.isStatement)?.parent === branch,
  );
}
