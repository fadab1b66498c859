import type { ts } from "ts-morph";
import type { Remark } from "../Finding";
import type { Model } from "../Model";

/** `<%- %>` prints something other than an include, the layout's body or a constant. */
export function* checkEscaping({ views, siteOf }: Model): Iterable<Remark> {
  for (const view of views.values()) {
    for (const tag of view.unescaped) {
      const argument = (tag as ts.CallExpression).arguments[0]!;
      const shown = argument.getText().replace(/\s+/g, " ");
      const message =
        `${shown.length > 40 ? "This" : shown} is printed unescaped, so a visitor's text could ` +
        `become HTML. Print it with <%= %>, or mark it "qframe-ignore unescaped-output".`;
      yield { site: siteOf(argument), code: "unescaped-output", message };
    }
  }
}
