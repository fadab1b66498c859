import type { Rule } from "./Rule";

/** A view does not compile. */
export const viewSyntax: Rule = {
  code: "view-syntax",
  severity: "error",
  *check({ views }) {
    for (const { view } of views.values()) {
      if (view.syntaxError) yield { at: view.syntaxError.site, message: view.syntaxError.reason };
    }
  },
};
