import { identitiesIn } from "../../domain/Identity";
import { memoize } from "../../program/memoize";
import type { AppSummary } from "../../summaries/AppSummary";
import type { CommandSummary } from "../../summaries/commands/CommandSummary";
import { documentsOf } from "../../summaries/html/documentsOf";
import type { Element } from "../../summaries/html/elements";
import { parseDocument } from "../../summaries/html/parseDocument";
import type { Page } from "../../summaries/pages/Page";

/** Whether a page has a doctype, `<html>`, `<head>` or `<body>` in some way in which it comes out. */
export function isWhole({ markup }: Page): boolean {
  return markup.some((one) => one.isWhole);
}

/** Summaries keep no tree, so this parses the page again. It is for a rule that is about to report. */
export const elementsOf: (page: Page) => Element[] = memoize((page: Page) =>
  documentsOf(page.output).flatMap(({ text }) => parseDocument(text).elements),
);

/** The HTML pages that answer each command. */
export const pagesByCommand = memoize(({ pages }: AppSummary) => {
  const found = new Map<CommandSummary, Page[]>();
  for (const page of pages) {
    const { role, format, command, outcome } = page;
    if (role !== "page" || format !== "html" || !command || !outcome?.isKnown) continue;
    if (!found.has(command)) found.set(command, []);
    found.get(command)!.push(page);
  }
  return found;
});

/** Whether a command may answer a script in another way than the browser. */
export const asksForHeader = memoize(({ outcomes }: CommandSummary): boolean =>
  outcomes.some(({ path }) =>
    [...path.facts.keys()].some((about) =>
      [...identitiesIn(about)].some(({ kind }) => kind === "header"),
    ),
  ),
);
