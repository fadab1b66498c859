import type { Remark } from "../Finding";
import type { Model } from "../Model";

/** A link, a form's action or a `url()` call leads nowhere, or lacks a required parameter. */
export function* checkLinks({ pages, addresses }: Model): Iterable<Remark> {
  for (const { site, destinations = [] } of [
    ...pages.flatMap(({ links }) => links),
    ...addresses,
  ]) {
    for (const one of destinations) {
      if (one.kind === "remark") yield { site, code: one.code, message: one.message };
    }
  }
}
