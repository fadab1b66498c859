import { didYouMean } from "../../errors";
import { savedOn } from "../commands/requestState";
import type { Remark } from "../Finding";
import type { Model, Outcome } from "../Model";
import { escapedSlot } from "../walk/paths";

/** `json()` names a variable that nothing saves. One that is only sometimes saved is left out of the JSON. */
export function* checkJson({ commands, appSite, init }: Model): Iterable<Remark> {
  const byCondition = new Map<NonNullable<Outcome["condition"]>, Outcome[]>();
  for (const outcome of [...commands.values()].flatMap(({ outcomes }) => outcomes)) {
    const { condition } = outcome;
    if (!condition) continue;
    if (!byCondition.has(condition)) byCondition.set(condition, []);
    byCondition.get(condition)!.push(outcome);
  }
  for (const [condition, outcomes] of byCondition) {
    const { target } = condition;
    if (typeof target !== "object" || target?.kind !== "json") continue;
    if (outcomes.some(({ path }) => path.slots.has(escapedSlot))) continue;
    const saved = new Set(outcomes.flatMap(({ path }) => [...savedOn(path).keys()]));
    for (const name of target.names.filter((one) => !saved.has(one))) {
      const fix = didYouMean(name, saved) || " Save it, or leave it out.";
      yield {
        site: init.siteOf(condition) ?? appSite,
        code: "unsaved-variable",
        message: `"${name}" is never saved for this json().${fix}`,
      };
    }
  }
}
