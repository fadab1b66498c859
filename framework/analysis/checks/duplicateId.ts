import { basename } from "node:path";
import { siteKey } from "../program/sites";
import type { Id } from "../summaries/html/readIds";
import type { Problem, Rule } from "./Rule";

const harm = "so labels, links and scripts find only the first.";

/** Two elements of one page have the same id. */
export const duplicateId: Rule = {
  code: "duplicate-id",
  severity: "warning",
  *check({ pages }) {
    for (const { markup, format } of pages) {
      for (const { ids } of format === "html" ? markup : []) yield* checkDocument(ids);
    }
  },
};

function* checkDocument(ids: readonly Id[]): Iterable<Problem> {
  const earlier = new Map<string, Id[]>();
  for (const one of ids.filter(({ id, isInert }) => !isInert && !id.includes("…"))) {
    const { id, site } = one;
    const twin = earlier.get(id)?.find((other) => comeTogether(one, other));
    earlier.set(id, [...(earlier.get(id) ?? []), one]);
    if (one.isRepeated || (twin && siteKey(twin.site) === siteKey(site))) {
      const message = `The id "${id}" is printed several times in one page, ${harm} Add something that differs, such as the row's id, or use a class.`;
      yield { at: site, message };
    } else if (twin) {
      const where = `line ${twin.site.line} of ${basename(twin.site.file)}`;
      yield { at: site, message: `The id "${id}" is in ${where} too, ${harm} Rename one.` };
    }
  }
}

/** Two tests may exclude each other, so one of the elements must be there whenever the other is. */
function comeTogether(a: Id, b: Id): boolean {
  if (siteKey(a.site) === siteKey(b.site) && a.branches.length + b.branches.length > 0) {
    // A test beside the element may pick one turn of a loop, or one use of a partial.
    const isOwn = a.branches.some((branch) =>
      branch.getSourceFile().fileName.startsWith(a.site.file),
    );
    if (isOwn) return false;
  }
  const implies = (x: Id, y: Id): boolean => y.branches.every((one) => x.branches.includes(one));
  return implies(a, b) || implies(b, a);
}
