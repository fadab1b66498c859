import { piecesOf } from "../domain/texts";
import { startOfFile } from "../program/sites";
import type { View } from "../program/View";
import type { AppSummary } from "../summaries/AppSummary";
import type { CommandSummary } from "../summaries/commands/CommandSummary";
import type { Link } from "../summaries/html/Link";
import type { Page } from "../summaries/pages/Page";
import type { Rule } from "./Rule";
import { arrivalsOf } from "./common/links";
import { asksForHeader, elementsOf, isWhole, pagesByCommand } from "./common/wholePages";

/** A view with one of these has a head of its own, is meant for a frame, or only passes the visitor on. */
const ownHead = new Set(["title", "link", "meta", "base", "turbo-frame", "turbo-stream"]);
const inlineTags = new Set(["a", "b", "i", "em", "strong", "span", "br"]);

/** A link opens a view that has no document around it, where the other pages have one. */
export const missingLayout: Rule = {
  code: "missing-layout",
  severity: "warning",
  *check(app) {
    const opened = new Map<Page, Set<Page>>();
    for (const { page, link, command } of arrivalsOf(app)) {
      if (!page || !link || !isWhole(page) || !navigates(link, page)) continue;
      if (!opened.has(page)) opened.set(page, new Set());
      for (const one of pagesOpened(command, link.method!, app)) opened.get(page)!.add(one);
    }
    const told = new Set<View>();
    for (const [from, pages] of opened) {
      const bare = [...pages].filter((page) => !isWhole(page));
      const viewsIn = (some: Page[]): number => new Set(some.map(({ view }) => view)).size;
      if (viewsIn([from, ...pages].filter(isWhole)) <= 2 * viewsIn(bare)) continue;
      for (const page of bare) {
        if (told.has(page.view)) continue;
        told.add(page.view);
        if (!lacksHead(page)) continue;
        const message = `A link or form opens this view as a page, but it has no <html> around it as the others have. Call layout(), or include what they include.`;
        yield { at: startOfFile(page.view.file), message };
      }
    }
  },
};

function navigates({ kind, isHtmx, method, form }: Link, { links }: Page): boolean {
  if (kind === "asset" || isHtmx || !method) return false;
  return !form || (!form.hasHandler && !links.some((one) => one.form === form && one.isHtmx));
}

/** The pages that a request ends on, at once or after one redirect. */
function pagesOpened(command: CommandSummary, method: string, app: AppSummary): Page[] {
  const shownBy = (one: CommandSummary | undefined, by: string): Page[] =>
    ((one && !asksForHeader(one) && pagesByCommand(app).get(one)) || []).filter(({ outcome }) =>
      outcome!.methods.includes(by),
    );
  const onward = command.outcomes.flatMap(({ answer, methods }) =>
    answer?.kind === "redirect" && methods.includes(method)
      ? shownBy(app.commands.get(app.wiring.commands.get(answer.command)?.name ?? ""), "GET")
      : [],
  );
  return [...shownBy(command, method), ...onward];
}

/** What is printed raw, or an include that could not be followed, may hold the document. */
function lacksHead(page: Page): boolean {
  const mayHoldMore =
    page.gaps.length > 0 ||
    piecesOf(page.output).some((piece) => piece.kind === "hole" && piece.raw) ||
    [...page.events.values()]
      .flat()
      .some(
        (one) =>
          one.kind === "unfinished" ||
          (one.kind === "include" && (one.isComputed || one.missing.length > 0)),
      );
  const elements = mayHoldMore ? [] : elementsOf(page);
  // One paragraph is a bare message, as for a refusal.
  const blocks = elements.filter(({ tagName }) => !inlineTags.has(tagName));
  return blocks.length > 1 && !elements.some(({ tagName }) => ownHead.has(tagName));
}
