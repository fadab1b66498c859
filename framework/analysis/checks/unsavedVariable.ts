import { findMisspelling, suggest } from "../../errors";
import { isReservedName } from "../../request/RequestHelper";
import { ownNameFor } from "../../rules/ownNameFor";
import { mayHoldAnything } from "../domain/paths";
import { savedOn } from "../libraries/qframe/requestState";
import { ts } from "../program/compiler";
import { contains, isNamed, withoutParentheses } from "../program/syntax";
import { nameReadFromLocals } from "../program/viewNames";
import type { AppSummary } from "../summaries/AppSummary";
import type { CommandSummary, Outcome } from "../summaries/commands/CommandSummary";
import type { Seen, ViewSummary } from "../summaries/views/ViewSummary";
import { unchecked, type Problem, type Rule } from "./Rule";
import { outcomesOf } from "./common/outcomes";
import { describeOutcome, listOf } from "./common/wording";
import { declarationFor } from "./unsavedVariable/declarationFor";

const givenToAllViews = ["message", "language", "form", "url", "include", "layout"];

/** A view reads a variable that is not saved on every path to it, or a target sends one that is not saved. */
export const unsavedVariable: Rule = {
  code: "unsaved-variable",
  severity: "error",
  *check(app) {
    for (const view of app.views.values()) {
      const byNode = new Map<ts.Node, Seen<"miss">[]>();
      for (const miss of view.events("miss")) {
        if (miss.page.role === "alone" && mayBeGiven(miss.name, view, app)) continue;
        if (!byNode.has(miss.node)) byNode.set(miss.node, []);
        byNode.get(miss.node)!.push(miss);
      }
      const undeclared = new Set<string>();
      for (const [node, misses] of byNode) {
        const { name } = misses[0]!;
        const declaration = declarationFor(node);
        // One declaration mends every use of the name.
        if (undeclared.has(name)) continue;
        const problem = describeMisses(node, misses, view);
        if (declaration && !problem.isUnchecked) {
          undeclared.add(name);
          yield { at: node, message: `A view must declare "${name}". Write ${declaration}` };
        } else yield problem;
      }
    }
    yield* checkTargets(app);
  },
};

/** In a branch that no page takes, a name counts only if nothing is known to give it. */
function mayBeGiven(name: string, summary: ViewSummary, { savedNames }: AppSummary): boolean {
  const asksForType = (node: ts.Node): boolean =>
    ts.isTypeOfExpression(node) && isNamed(withoutParentheses(node.expression), name);
  return (
    summary.pages.every(({ role }) => role === "alone") ||
    summary.variables.has(name) ||
    savedNames.has(name) ||
    contains(summary.view.code!.body, asksForType)
  );
}

function describeMisses(
  node: ts.Node,
  misses: readonly Seen<"miss">[],
  view: ViewSummary,
): Problem {
  const certain = misses.filter(({ isCertain }) => isCertain);
  const { name, known } = certain[0] ?? misses[0]!;
  if (certain.length === 0) {
    const message = `Whether "${name}" is saved when ${occasionsOf(misses)} could not be worked out.`;
    return unchecked(node, message, `Read it as locals.${name} if it may be missing.`);
  }
  const isSometimesSaved = view.variables.has(name);
  const misspelling = isSometimesSaved
    ? undefined
    : findMisspelling(
        name,
        [...known, ...givenToAllViews].filter((one) => one !== name),
      );
  const fix = remedyFor(node, certain, isSometimesSaved);
  const state = isSometimesSaved ? "is not always saved" : "is not saved";
  return {
    at: node,
    message: `"${name}" ${state} when ${occasionsOf(certain)}.${suggest(misspelling) || fix}`,
    misspelling,
  };
}

function remedyFor(
  node: ts.Node,
  misses: readonly Seen<"miss">[],
  isSometimesSaved: boolean,
): string {
  const { name } = misses[0]!;
  if (nameReadFromLocals(node.parent) === name) {
    return ` Test locals.${name} first, or follow it with "?.".`;
  }
  if (misses.every(({ page }) => page.role === "text")) {
    return " Pass it in the data of render(), whose view sees nothing of the request.";
  }
  if (isReservedName(name)) {
    return ` Only a layout has it. If you mean a variable of yours, call that "${ownNameFor(name)}".`;
  }
  return ` Save or pass it${isSometimesSaved ? " on every path" : ""}, or read it as locals.${name}.`;
}

function occasionsOf(misses: readonly Seen<"miss">[]): string {
  const each = misses.map(({ page: { command, outcome, view, role } }) => {
    const part = role === "fragment" ? ` and ${view.name} is shown as a fragment` : "";
    if (command && outcome) return describeOutcome(command, outcome) + part;
    return role === "text" ? `${command!.name} renders ${view.name}` : `${view.name} is shown`;
  });
  return listOf(each, "or");
}

/** `json()` leaves out a variable that is only sometimes saved. `download()` needs its variable each time. */
function* checkTargets(app: AppSummary): Iterable<Problem> {
  const byCondition = new Map<NonNullable<Outcome["condition"]>, [CommandSummary, Outcome][]>();
  for (const entry of outcomesOf(app)) {
    const { condition, answer } = entry[1];
    if (!condition || answer?.kind !== "other") continue;
    if (!byCondition.has(condition)) byCondition.set(condition, []);
    byCondition.get(condition)!.push(entry);
  }
  for (const [condition, entries] of byCondition) {
    const { answer } = entries[0]![1];
    if (answer?.kind !== "other" || entries.some(([, { path }]) => mayHoldAnything.isOn(path)))
      continue;
    const saved = new Set(entries.flatMap(([, { path }]) => [...savedOn(path).keys()]));
    for (const { name, required } of answer.variables) {
      const lacking = entries.find(([, { path }]) => !savedOn(path).has(name));
      const at = app.setup.siteOf(condition);
      if (!saved.has(name)) {
        const misspelling = findMisspelling(name, saved);
        const fix = suggest(misspelling) || (required ? " Save it." : " Save it, or leave it out.");
        yield {
          at,
          message: `"${name}" is never saved for this ${answer.maker}().${fix}`,
          misspelling,
        };
      } else if (required && lacking) {
        yield {
          at,
          message: `"${name}" is not always saved when ${describeOutcome(...lacking)}. Save it on every path.`,
        };
      }
    }
  }
}
