import { didYouMean } from "../../errors";
import type { Remark } from "../Finding";
import type { Miss, Model } from "../Model";
import { describeOutcome, listOf } from "./wording";

/** A view reads a variable that is not saved on every path to it. */
export function* checkVariables({ views, siteOf }: Model): Iterable<Remark> {
  for (const view of views.values()) {
    for (const [node, misses] of view.misses) {
      const certain = misses.filter(({ doubt }) => !doubt);
      const { name, known } = certain[0] ?? misses[0]!;
      const site = siteOf(node);
      if (certain.length === 0) {
        const message = `Whether "${name}" is saved when ${occasions(misses)} could not be worked out.`;
        yield { site, code: "unchecked", message };
        continue;
      }
      const sometimes = view.variables.has(name);
      const fix =
        (!sometimes &&
          didYouMean(name, [
            ...known,
            "message",
            "language",
            "form",
            "url",
            "include",
            "layout",
          ])) ||
        (node.parent.getText() === `locals.${name}`
          ? ` Test locals.${name} first, or follow it with "?.".`
          : ` Save or pass it${sometimes ? " on every path" : ""}, or read it as locals.${name}.`);
      const state = sometimes ? "is not always saved" : "is not saved";
      yield {
        site,
        code: "unsaved-variable",
        message: `"${name}" ${state} when ${occasions(certain)}.${fix}`,
      };
    }
  }
}

function occasions(misses: readonly Miss[]): string {
  return listOf(
    misses.map(({ page: { command, outcome, view } }) =>
      command && outcome ? describeOutcome(command, outcome) : `${view.name} is shown`,
    ),
    "or",
  );
}
