import { attributeOf } from "../summaries/html/elements";
import type { Page } from "../summaries/pages/Page";
import type { Rule } from "./Rule";
import { arrivalsOf } from "./common/links";
import { asksForHeader, elementsOf, isWhole, pagesByCommand } from "./common/wholePages";

/** htmx gets a whole page, and puts it inside the page that asked for a part. */
export const pageAsFragment: Rule = {
  code: "page-as-fragment",
  severity: "warning",
  *check(app) {
    for (const page of app.pages) {
      const { role, outcome, view, markup } = page;
      // Turbo picks its frame out of a whole page.
      if (role !== "fragment" || markup.length === 0 || !markup.every((one) => one.isWhole))
        continue;
      if (elementsOf(page).some(({ tagName }) => tagName === "turbo-frame")) continue;
      const message = `The fragment ${view.name} is a whole page, so it shows inside itself. Name a view that has no layout.`;
      yield { at: outcome!.condition?.site() ?? outcome!.node, message };
    }
    for (const { page, link, command, site } of arrivalsOf(app)) {
      if (!page || !link?.isHtmx || asksForHeader(command)) continue;
      const isSent = ({ methods, isRefusal }: { methods: readonly string[]; isRefusal: boolean }) =>
        methods.includes(link.method!) && !isRefusal;
      const answers = command.outcomes.filter(isSent).flatMap(({ answer }) => answer ?? []);
      const pages = (pagesByCommand(app).get(command) ?? []).filter(({ outcome }) =>
        isSent(outcome!),
      );
      const isAlwaysWhole =
        answers.every((answer) => answer.kind === "view" && answer.fragment === undefined) &&
        pages.length > 0 &&
        pages.every(isWhole);
      if (!isAlwaysWhole || !isWhole(page) || mayTakeWholePages(page)) continue;
      const message = `${command.name} answers this with a whole page, which htmx puts inside this one. Give its view a fragment, or add hx-select.`;
      yield { at: site, message };
    }
  },
};

/** htmx takes these attributes from any ancestor, so one anywhere in the page counts. */
function mayTakeWholePages(page: Page): boolean {
  return elementsOf(page).some(
    (element) =>
      attributeOf(element, "hx-select") !== undefined ||
      attributeOf(element, "hx-boost") !== undefined ||
      (element.tagName === "body" && element.attrs.some(({ name }) => name.includes("hx-"))) ||
      /\b(body|html)\b/.test(attributeOf(element, "hx-target") ?? "") ||
      /^(none|delete|multi)/.test(attributeOf(element, "hx-swap") ?? ""),
  );
}
