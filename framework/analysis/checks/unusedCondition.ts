import { findMisspelling, suggest, type Site } from "../../errors";
import type { CommandName } from "../../routing/CommandName";
import { isStatus, statusName, type Status } from "../../rules/Status";
import { ts } from "../program/compiler";
import { nodesIn } from "../program/syntax";
import { membersOf } from "../program/types";
import type { AppSummary } from "../summaries/AppSummary";
import type { CommandSummary } from "../summaries/commands/CommandSummary";
import { unchecked, type Problem, type Rule } from "./Rule";
import { isOwnStatus } from "./common/outcomes";
import { listOf } from "./common/wording";

/** A condition's status is never returned. */
export const unusedCondition: Rule = {
  code: "unused-condition",
  severity: "warning",
  *check(app) {
    const { all = [], stack = [] } = app.wiring.conditions ?? {};
    for (const condition of [...all, ...stack]) {
      const causes =
        "entries" in condition
          ? condition.entries
          : [[condition.command, condition.status] as const];
      for (const [command, status] of causes) {
        if (isStatus(status))
          yield* checkCause(command, status, () => app.setup.siteOf(condition), app);
      }
    }
  },
};

function* checkCause(
  name: CommandName,
  status: Status,
  siteOf: () => Site,
  app: AppSummary,
): Iterable<Problem> {
  // "*" with one of qframe's statuses is a fair precaution.
  if (name === "*" && !isOwnStatus(status)) return;
  const own = app.commands.get(app.wiring.commands.get(name)?.name ?? "");
  const candidates =
    name === "*"
      ? [...app.commands.values()].filter(({ isAbstract }) => !isAbstract)
      : own
        ? [own]
        : [];
  if (candidates.length === 0 || candidates.some(({ isComplete }) => !isComplete)) return;
  const statuses = candidates
    .flatMap(({ outcomes }) => outcomes.map((one) => one.status))
    .filter(isStatus);
  if (statuses.includes(status)) return;
  if (own && isSwitchedOff(own, status, app)) {
    const message = `${own.name} returns ${statusName(status)} only in a branch that no request takes, so this page is unchecked.`;
    return yield unchecked(siteOf(), message);
  }
  const misspelling =
    typeof status === "string" ? findMisspelling(status, statuses.map(String)) : undefined;
  const others =
    own && statuses.length > 0 ? ` It returns ${listOf(statuses.map(statusName), "or", 6)}.` : "";
  const subject = own ? `${own.name} never returns` : "No command returns";
  yield {
    at: siteOf(),
    message: `${subject} ${statusName(status)}.${suggest(misspelling) || others}`,
    misspelling,
  };
}

/** Whether the command's file does return a status that no walk came to, as behind a constant flag. */
function isSwitchedOff({ type }: CommandSummary, status: Status, { program }: AppSummary): boolean {
  const returns = type?.node ? nodesIn(type.node.getSourceFile(), ts.isReturnStatement) : [];
  return returns.some(
    ({ expression }) =>
      expression &&
      membersOf(program.checker.getTypeAtLocation(expression)).some(
        (one) => one.isLiteral() && one.value === status,
      ),
  );
}
