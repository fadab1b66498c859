import { findMisspelling, suggest } from "../../errors";
import { effectsOf } from "../domain/effects";
import { mayHoldAnything } from "../domain/paths";
import type { AppSummary } from "../summaries/AppSummary";
import { unchecked, type Problem, type Rule } from "./Rule";
import { isAssignedInView } from "./common/inferredTypes";

/** `getVar` or `locals` is asked for a name that nothing in the app saves. */
export const neverSaved: Rule = {
  code: "never-saved",
  severity: "warning",
  *check(app) {
    yield* checkGetVar(app);
    yield* checkLocals(app);
  },
};

function* checkGetVar({ commands, savedNames }: AppSummary): Iterable<Problem> {
  const all = [...commands.values()];
  const isAnyUnread = all.some(({ isAbstract, outcomes }) => !isAbstract && outcomes.length === 0);
  for (const { name, node, path } of all.flatMap(({ effects }) => effectsOf("unsaved", effects))) {
    if (savedNames.has(name)) continue;
    if (isAnyUnread || mayHoldAnything.isOn(path)) {
      yield unchecked(node, `Whether "${name}" is ever saved could not be worked out.`);
      continue;
    }
    const misspelling = name === "message" ? undefined : findMisspelling(name, savedNames);
    const fix =
      name === "message"
        ? " Use getMessage()."
        : suggest(misspelling) || " Save it first, or read a parameter with getParam().";
    yield {
      at: node,
      message: `Nothing saves "${name}", so this is undefined.${fix}`,
      misspelling,
    };
  }
}

/** A partial may offer an option that no page uses yet, so only a near miss of a variable counts. */
function* checkLocals({ views, savedNames }: AppSummary): Iterable<Problem> {
  for (const view of views.values()) {
    const absent = view
      .events("optional")
      .filter(({ name }) => !savedNames.has(name) && !view.variables.has(name));
    if (absent.length === 0) continue;

    // What is saved for other pages says nothing of a partial's options.
    const isPage = view.pages.some((page) => page.view === view.view && page.role !== "alone");
    const known = new Set([
      ...absent.flatMap((event) => event.known),
      ...(isPage ? savedNames : []),
    ]);
    for (const [node, name] of new Map(absent.map(({ node, name }) => [node, name]))) {
      const misspelling = name.length > 3 ? findMisspelling(name, known) : undefined;
      if (!misspelling || isAssignedInView(node)) continue;
      yield {
        at: node,
        message: `Nothing saves or passes "${name}", so this is always undefined.${suggest(misspelling)}`,
        misspelling,
      };
    }
  }
}
