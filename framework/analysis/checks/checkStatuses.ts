import { ts } from "ts-morph";
import { didYouMean } from "../../errors";
import { isStatus, notAStatus, statusName, type Status } from "../../rules/Status";
import type { CommandName } from "../../routing/CommandName";
import type { Remark, Verdict } from "../Finding";
import type { CommandModel, Model, Outcome } from "../Model";
import { descendants } from "../source/descendants";
import { membersOf } from "../source/typeOf";
import { listOf } from "./wording";

/** A status has no condition or only a backstop, or a condition's status is never returned. */
export function* checkStatuses(model: Model): Iterable<Remark> {
  const commands = [...model.commands.values()];
  const inner = new Set(commands.flatMap(({ executes }) => [...executes]));
  for (const command of commands) {
    for (const outcome of command.outcomes) {
      const verdict = judge(command, outcome, model, inner.has(command.name));
      if (verdict) yield { site: model.siteOf(outcome.node), ...verdict };
    }
  }
  yield* noteRefusals(commands, model);

  const { all = [], stack = [] } = model.wiring.conditions ?? {};
  const causes = [
    ...all.map((one) => ({ ...one, site: () => model.init.siteOf(one) })),
    ...stack.flatMap(({ entries, site }) =>
      entries.map(([command, status]) => ({ command, status, site })),
    ),
  ];
  for (const { command, status, site } of causes) {
    const verdict = isStatus(status) && judgeCondition(command, status, model);
    if (verdict) yield { site: site() ?? model.appSite, ...verdict };
  }
}

function judge(command: CommandModel, outcome: Outcome, model: Model, isInner: boolean): Verdict {
  const { name } = command;
  const { status, condition, node } = outcome;
  if (outcome.idle) return undefined;
  if (!outcome.known) {
    const message = `This status of ${name} could not be worked out, so whether it has a condition is unchecked.`;
    return { code: "unchecked", message };
  }
  if (!isStatus(status)) {
    if (!ts.isBlock(node))
      return { code: "bad-status", message: `${name} returns ${notAStatus(status)}` };
    // A last `switch` or `else if` may cover every case in a way that no type shows.
    const last = node.statements.at(-1);
    return last && (ts.isSwitchStatement(last) || (ts.isIfStatement(last) && last.elseStatement))
      ? {
          code: "unchecked",
          message: `Whether ${name} always returns a status could not be worked out.`,
        }
      : {
          code: "bad-status",
          message: `${name} can reach the end of this function without returning a status.`,
        };
  }
  if (!model.tabular || !command.reachable) return undefined;

  const shown = statusName(status);
  const isBackstop =
    condition !== undefined && "status" in condition && condition.status === undefined;
  if (condition ? !isBackstop || !isOwn(status) : outcome.refusal) return undefined;
  const listed = command.conditions;
  const near =
    typeof status === "string" &&
    didYouMean(
      status,
      listed.map((one) => `${one.status}`),
    );
  const add = ` Call addCondition("${name}", …, ${isOwn(status) ? shown : `Command.${shown}`})`;
  if (condition) {
    return {
      code: "backstop-status",
      message: `${name} returns ${shown}, which only a backstop takes.${near || `${add}.`}`,
    };
  }
  const hide =
    isInner && listed.length === 0
      ? `, or make ${name} internal if only other commands run it`
      : "";
  return {
    code: "unhandled-status",
    message: `${name} can return ${shown}, which has no condition.${near || `${add}${hide}.`}`,
  };
}

/** One guard serves many commands, so each of its statuses is told once. */
function* noteRefusals(commands: readonly CommandModel[], model: Model): Iterable<Remark> {
  const refusals = new Map<Status, { node: ts.Node; names: string[] }>();
  for (const { name, outcomes, reachable } of model.tabular ? commands : []) {
    for (const { status, refusal, condition, node } of reachable ? outcomes : []) {
      if (!refusal || condition || !isStatus(status) || !isOwn(status)) continue;
      if (!refusals.has(status)) refusals.set(status, { node, names: [] });
      refusals.get(status)!.names.push(name);
    }
  }
  const listed = model.wiring.conditions?.all.map((one) => `${one.status}`) ?? [];
  for (const [status, { node, names }] of refusals) {
    const shown = statusName(status);
    const fix =
      didYouMean(
        `${status}`,
        listed.filter((one) => one !== status),
      ) || ` For another answer, call addCondition("*", …, ${shown}).`;
    const message = `A guard refuses with ${shown}, which has no condition for ${listOf(names)}, so the visitor gets the 403 page.${fix}`;
    yield { site: model.siteOf(node), code: "unhandled-refusal", message };
  }
}

function isOwn(status: Status): boolean {
  return !statusName(status).startsWith("CMD_");
}

function judgeCondition(name: CommandName, status: Status, model: Model): Verdict {
  const { commands, wiring } = model;
  // "*" with one of qframe's statuses is a fair precaution.
  if (name === "*" && !isOwn(status)) return undefined;
  const own = commands.get(wiring.commands.get(name)?.name ?? "");
  const candidates =
    name === "*" ? [...commands.values()].filter((one) => !one.abstract) : own ? [own] : [];
  if (candidates.length === 0 || candidates.some(({ complete }) => !complete)) return undefined;
  const statuses = candidates
    .flatMap(({ outcomes }) => outcomes.map((one) => one.status))
    .filter(isStatus);
  if (statuses.includes(status)) return undefined;
  if (own && isSwitchedOff(own, status, model)) {
    const message = `${own.name} returns ${statusName(status)} only in a branch that no request takes, so this page is unchecked.`;
    return { code: "unchecked", message };
  }
  const near = typeof status === "string" && didYouMean(status, statuses.map(String));
  const others =
    own && statuses.length > 0 ? ` It returns ${listOf(statuses.map(statusName), "or", 6)}.` : "";
  const subject = own ? `${own.name} never returns` : "No command returns";
  return {
    code: "unused-condition",
    message: `${subject} ${statusName(status)}.${near || others}`,
  };
}

/** Whether the command's file does return a status that no walk came to, as behind a constant flag. */
function isSwitchedOff({ site }: CommandModel, status: Status, { sources }: Model): boolean {
  const file = sources.program.getSourceFile(site.file);
  return (file ? descendants(file, ts.isReturnStatement) : []).some(
    ({ expression }) =>
      expression &&
      membersOf(sources.checker.getTypeAtLocation(expression)).some(
        (type) => type.isLiteral() && type.value === status,
      ),
  );
}
