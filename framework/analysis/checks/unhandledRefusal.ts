import { findMisspelling, suggest } from "../../errors";
import { isStatus, statusName, type Status } from "../../rules/Status";
import type { ts } from "../program/compiler";
import type { Rule } from "./Rule";
import { isOwnStatus, outcomesOf } from "./common/outcomes";
import { listOf } from "./common/wording";

/** A guard's own status has no condition. One guard serves many commands, so each status is told once. */
export const unhandledRefusal: Rule = {
  code: "unhandled-refusal",
  severity: "note",
  *check(app) {
    if (!app.setup.isTabular) return;
    const refusals = new Map<Status, { node: ts.Node; names: string[] }>();
    for (const [{ name, isReachable }, { status, isRefusal, condition, node }] of outcomesOf(app)) {
      if (!isReachable || !isRefusal || condition || !isStatus(status) || !isOwnStatus(status))
        continue;
      if (!refusals.has(status)) refusals.set(status, { node, names: [] });
      refusals.get(status)!.names.push(name);
    }
    const listed = app.wiring.conditions?.all.map(({ status }) => `${status}`) ?? [];
    for (const [status, { node, names }] of refusals) {
      const shown = statusName(status);
      const misspelling = findMisspelling(
        `${status}`,
        listed.filter((one) => one !== `${status}`),
      );
      const fix =
        suggest(misspelling) || ` For another answer, call addCondition("*", …, ${shown}).`;
      const message = `A guard refuses with ${shown}, which has no condition for ${listOf(names)}, so the visitor gets the 403 page.${fix}`;
      yield { at: node, message, misspelling };
    }
  },
};
