import { didYouMean } from "../../errors";
import type { Remark } from "../Finding";
import type { Model } from "../Model";

/** A field's `form` attribute names no form of its page. Unless it is a near miss, a script may add one. */
export function* checkStrays({ pages }: Model): Iterable<Remark> {
  for (const { strays, links, loose } of pages) {
    const ids = links.flatMap(({ form }) => form?.id || []);
    for (const { site, id } of loose ? [] : strays.filter((one) => !ids.includes(one.id))) {
      const near = id.includes("…") ? "" : didYouMean(id, ids);
      const fault = `This page has no form with the id "${id}"`;
      yield near
        ? { site, code: "unknown-field", message: `${fault}, so the field is never sent.${near}` }
        : { site, code: "unchecked", message: `${fault}, so the field is unchecked.` };
    }
  }
}
