import { ts } from "../program/compiler";
import { startOfFile } from "../program/sites";
import { isNamed, namePathOf, nodesIn, quote } from "../program/syntax";
import type { Rule } from "./Rule";
import { isNeverServed } from "./common/links";

/** Nothing prints an include or a value, or a layout never prints the view that it wraps. */
export const lostHtml: Rule = {
  code: "lost-html",
  severity: "error",
  *check(app) {
    for (const summary of app.views.values()) {
      for (const { node, page } of summary.events("dropped")) {
        const message = "Nothing prints what this include makes. Print it with <%- %>.";
        yield { at: node, message, isHarmless: isNeverServed(page, app) };
      }
      for (const { page } of summary.events("bodiless")) {
        const message = "This layout never prints the view that it wraps. Add <%- body %>.";
        yield { at: startOfFile(summary.view.file), message, isHarmless: isNeverServed(page, app) };
      }
    }
  },
  *checkView({ code }) {
    for (const { expression } of nodesIn(code.body, ts.isExpressionStatement)) {
      const isValue =
        namePathOf(expression) !== undefined ||
        (ts.isCallExpression(expression) &&
          ["url", "asset"].some((name) => isNamed(expression.expression, name)));
      if (!isValue) continue;
      const message = `Nothing prints ${quote(expression, "this")}. Print it with <%= %>.`;
      yield { at: expression, message, isHarmless: true };
    }
  },
};
