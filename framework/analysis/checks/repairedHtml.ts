import { basename } from "node:path";
import type { Repair, RepairKind } from "../summaries/html/readRepairs";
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
    for (const { repairs, role, events } of pages) {
      const isPartlyKnown = [...events.values()].some((seen) =>
        seen.some(
          (one) =>
            one.kind === "unfinished" ||
            (one.kind === "include" && (one.isComputed || one.missing.length > 0)),
        ),
      );
      for (const repair of repairs) {
        if ((role === "alone" || isPartlyKnown) && needWholePage.has(repair.kind)) continue;
        const doubt = `Whether this page closes <${repair.name}> depends on several tests, so it is unchecked.`;
        yield repair.isDoubtful
          ? unchecked(repair.site, doubt)
          : { at: repair.site, message: describe(repair) };
      }
    }
  },
};

function describe({ kind, name, site, other }: Repair): string {
  const file = other && other.site.file !== site.file ? ` of ${basename(other.site.file)}` : "";
  return messages[kind](name, other ? `the ${other.tag} in line ${other.site.line}${file}` : "");
}
