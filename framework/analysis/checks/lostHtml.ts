import { startOfFile } from "../program/sites";
import type { Rule } from "./Rule";
import { isNeverServed } from "./shared/links";

/** Nothing prints an include, or a layout never prints the view that it wraps. */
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
};
