import { findMisspelling, suggest, type Misspelling } from "../../errors";
import type { AppSummary } from "../summaries/AppSummary";
import type { Markup } from "../summaries/html/Markup";
import type { Reference } from "../summaries/html/readIds";
import { hole, patternOf } from "../summaries/links/samples";
import type { Page } from "../summaries/pages/Page";
import type { Problem, Rule } from "./Rule";

/** An attribute such as `for` or `hx-target` names an id that its page lacks. */
export const missingId: Rule = {
  code: "missing-id",
  severity: "warning",
  *check(app) {
    const pages = app.pages.filter(({ format }) => format === "html");
    const everywhere = idsIn(pages.flatMap(markupOf));
    const inParts = idsIn(pages.flatMap(markupOf).filter((one) => !one.isWhole));
    // A layout's link may be meant for some of its pages, so one page that has the id settles it.
    const verdicts = new Map<string, Problem | undefined>();
    for (const page of pages.filter(({ role }) => role !== "alone")) {
      const references = page.markup.flatMap((one) => one.references);
      if (references.length === 0) continue;
      const markup = markupAround(page, app);
      const own = idsIn(markup);
      const labelled = new Set(
        references.flatMap((one) => (one.attribute === "for" ? one.id : [])),
      );
      const isWhole = page.markup.some((one) => one.isWhole);
      for (const reference of references) {
        const { site, id, attribute } = reference;
        const key = `${site.file}:${site.line}:${site.column} ${id}`;
        const isSelector = /target$|include$|indicator$|href/.test(attribute);
        // A part of a page goes into any page, and any part may come into a page.
        const others = !isWhole && attribute !== "for" ? everywhere : isSelector ? inParts : [];
        const near = findMisspelling(
          id,
          [...own].filter((one) => !labelled.has(one) || attribute !== "for"),
        );
        const mayBeThere =
          has(own, id) ||
          has(others, id) ||
          (!near && markup.some((one) => one.mayHaveOtherIds) && attribute !== "for") ||
          // `unknown-field` reports this one.
          (attribute === "form" && near !== undefined);
        if (mayBeThere) verdicts.set(key, undefined);
        else if (!verdicts.has(key)) verdicts.set(key, problemOf(reference, near));
      }
    }
    yield* [...verdicts.values()].filter((problem) => problem !== undefined);
  },
};

/** Every way in which a page's view comes out, with the branches that no known variables take. */
function markupAround({ view, events }: Page, { views }: AppSummary): Markup[] {
  return [...events.keys()]
    .flatMap((part) => views.get(part.file)?.pages.filter((one) => one.view === part) ?? [])
    .filter((one) => one.view === view || one.role === "alone")
    .flatMap(markupOf);
}

/** A partial that is walked alone does not know the id that it is given, which would then match any. */
function markupOf({ role, markup }: Page): readonly Markup[] {
  if (role !== "alone") return markup;
  return markup.map((one) => ({ ...one, ids: one.ids.filter(({ id }) => id !== "…") }));
}

function idsIn(markup: readonly Markup[]): Set<string> {
  return new Set(markup.flatMap(({ ids, anchors }) => [...ids.map(({ id }) => id), ...anchors]));
}

function has(ids: Iterable<string>, wanted: string): boolean {
  const matches = (pattern: string, id: string): boolean =>
    pattern.includes("…") && patternOf(pattern.replaceAll("…", hole)).test(id);
  return (
    wanted === "…" ||
    [...ids].some((id) => id === wanted || matches(id, wanted) || matches(wanted, id))
  );
}

function problemOf(
  { site, id, attribute }: Reference,
  misspelling: Misspelling | undefined,
): Problem {
  const fix = suggest(misspelling) || ` Give the element id="${id}", or correct ${attribute}.`;
  return {
    at: site,
    message: `This page has no element with the id "${id}", so ${attribute} leads nowhere.${fix}`,
    misspelling,
  };
}
