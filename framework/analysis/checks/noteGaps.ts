import type { Remark } from "../Finding";
import type { Model } from "../Model";

/** What the walks could not work out. */
export function* noteGaps({ seen, siteOf }: Model): Iterable<Remark> {
  for (const [place, message] of seen.gaps) {
    yield { site: "kind" in place ? siteOf(place) : place, code: "unchecked", message };
  }
}
