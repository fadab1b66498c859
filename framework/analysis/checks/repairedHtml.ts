import { basename } from "node:path";
import { siteKey } from "../program/sites";
import type { Repair, RepairKind } from "../summaries/html/readRepairs";
import type { Page, ViewEvent } from "../summaries/pages/Page";
import { unchecked, type Rule } from "./Rule";

const messages: Record<RepairKind, (name: string, other: string) => string> = {
  unclosed: (name) =>
    `This <${name}> is never closed, so it takes in what follows. Add </${name}>.`,
  "self-closed": (name) =>
    `HTML ignores the "/" in <${name} />, so it takes in what follows. Write <${name}></${name}>.`,
  crossed: (name, other) =>
    `This <${name}> is still open at ${other}, so the browser builds another tree than the tags show. Close the inner element first, or remove a spare end tag.`,
  stray: (name) =>
    `This </${name}> has no start tag. Remove it, or add the <${name}> that it is for.`,
  ignored: (name) =>
    name === "form"
      ? "The browser ignores a <form> inside another, and its end tag ends the outer one. Move it out, or give its button a formaction."
      : `The browser ignores <${name}> in this place. Put it into an element that can hold it.`,
  "cut-short": (name, other) =>
    `This <${name}> cannot hold ${other}, so the browser ends it there. Use another element for one of them, or close this one first.`,
  moved: (name) =>
    `A table cannot hold <${name}> outside a cell, so the browser ${name === "form" ? "leaves it empty" : "moves it out"}. Put it into a <td>, or around the table.`,
  "open-quote": (name) =>
    `The value of this ${name} lacks its second quote, so it takes in the tags that follow. Close it.`,
  "repeated-attribute": (name) =>
    `This tag has ${name} already, so the browser ignores this one. Join the two.`,
};
/** What these lack may stand in another view, unless the whole page is known. */
const needWholePage = new Set<RepairKind>(["unclosed", "stray", "crossed", "ignored"]);

/** The browser builds another tree than the tags of a page spell out. */
export const repairedHtml: Rule = {
  code: "repaired-html",
  severity: "warning",
  *check({ pages }) {
    const reported = new Set<string>();
    for (const page of pages) {
      for (const repair of page.repairs) {
        const { kind, site, name, isDoubtful } = repair;
        const key = `${siteKey(site)} ${kind} ${isDoubtful}`;
        if (reported.has(key) || (needWholePage.has(kind) && !isWhollyKnown(page))) continue;
        reported.add(key);
        const doubt = `Whether this page closes <${name}> depends on several tests, so it is unchecked.`;
        yield isDoubtful ? unchecked(site, doubt) : { at: site, message: describe(repair, page) };
      }
    }
  },
};

function isWhollyKnown({ role, events }: Page): boolean {
  const leavesGap = (event: ViewEvent): boolean =>
    event.kind === "unfinished" ||
    (event.kind === "include" && (event.isComputed || event.missing.length > 0));
  return role !== "alone" && ![...events.values()].flat().some(leavesGap);
}

function describe({ kind, name, site, other }: Repair, { view }: Page): string {
  const file = other && other.site.file !== site.file ? ` of ${basename(other.site.file)}` : "";
  const message = messages[kind](
    name,
    other ? `the ${other.tag} in line ${other.site.line}${file}` : "",
  );
  // A partial may be right in itself, and only be wrong as one page uses it.
  return site.file === view.file ? message : `${message} The page is "${view.name}".`;
}
