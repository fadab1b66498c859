import { isScript } from "../../rules/methods";
import { isStatus, statusName } from "../../rules/Status";
import { effectsOf } from "../domain/effects";
import { unchecked, type Rule } from "./Rule";
import { adviseCondition, outcomesOf } from "./common/outcomes";

/** A command can return a status that has no condition. A refusal needs none. */
export const unhandledStatus: Rule = {
  code: "unhandled-status",
  severity: "error",
  *check(app) {
    const executions = [...app.commands.values()].flatMap(({ effects }) =>
      effectsOf("execute", effects),
    );
    const executed = new Set(executions.map(({ command }) => command));
    for (const [command, { status, isKnown, isRefusal, condition, node }] of outcomesOf(app)) {
      const { name, conditions, isReachable, methods } = command;
      if (!isKnown && !isScript(methods)) {
        const message = `This status of ${name} could not be worked out, so whether it has a condition is unchecked.`;
        yield unchecked(node, message, "Give it a type that lists the statuses.");
      }
      if (!isStatus(status) || condition || isRefusal || !isReachable || !app.setup.isTabular)
        continue;
      const isOnlyInner = executed.has(name) && conditions.length === 0;
      const otherwise = isOnlyInner
        ? `, or make ${name} internal if only other commands run it`
        : "";
      const message = `${name} can return ${statusName(status)}, which has no condition.`;
      yield adviseCondition({ at: node, message }, command, status, otherwise);
    }
  },
};
