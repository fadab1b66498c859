import type { ts } from "ts-morph";
import type { Remark } from "../Finding";
import type { Model } from "../Model";
import { quote } from "./wording";

/** Outside text is printed as HTML, or the HTML of an include or a body is escaped or lost. */
export function* checkEscaping({ views, siteOf }: Model): Iterable<Remark> {
  const argumentOf = (tag: ts.Node): ts.Node => (tag as ts.CallExpression).arguments[0]!;
  for (const view of views.values()) {
    for (const node of [...view.unescaped].map(argumentOf)) {
      const message =
        `${quote(node)} is printed unescaped, so a visitor's text could ` +
        `become HTML. Print it with <%= %>, or mark it "qframe-ignore unescaped-output".`;
      yield { site: siteOf(node), code: "unescaped-output", message };
    }
    for (const node of [...view.escaped].map(argumentOf)) {
      const message = `${quote(node)} is HTML already, so <%= %> shows its markup as text. Print it with <%- %>.`;
      yield { site: siteOf(node), code: "escaped-html", message };
    }
    for (const node of view.dropped) {
      const message = "Nothing prints what this include makes. Print it with <%- %>.";
      yield { site: siteOf(node), code: "lost-html", message };
    }
    if (view.bodiless) {
      const message = "This layout never prints the view that it wraps. Add <%- body %>.";
      yield { site: { file: view.file, line: 1, column: 1 }, code: "lost-html", message };
    }
  }
}
