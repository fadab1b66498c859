import type { ts } from "ts-morph";
import type { Remark } from "../Finding";
import type { Model } from "../Model";

/** A view does not compile, includes one that does not exist, or is never shown. */
export function* checkViews({ views, viewsComputed, siteOf }: Model): Iterable<Remark> {
  for (const view of views.values()) {
    if (view.fault) yield view.fault;
    for (const [call, faults] of view.includes) {
      const site = siteOf((call as ts.CallExpression).arguments[0] ?? call);
      for (const message of faults) yield { site, code: "missing-include", message };
    }
    if (view.reached) continue;
    const site = { file: view.file, line: 1, column: 1 };
    yield viewsComputed
      ? {
          site,
          code: "unchecked",
          message:
            "Whether anything shows this view could not be worked out, so its variables are unchecked.",
        }
      : {
          site,
          code: "unused-view",
          message: `Nothing shows or includes "${view.name}". Add a condition for it, or delete it.`,
        };
  }
}
