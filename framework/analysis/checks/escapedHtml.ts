import type { ts } from "ts-morph";
import { quote } from "../program/syntax";
import type { Rule } from "./Rule";
import { isNeverServed } from "./shared/links";

/** `<%= %>` prints what is HTML already, such as an include, so that the visitor sees its markup. */
export const escapedHtml: Rule = {
  code: "escaped-html",
  severity: "error",
  *check(app) {
    for (const view of app.views.values()) {
      for (const { node, escapesHtml, page } of view.events("print")) {
        if (!escapesHtml) continue;
        const printed = (node as ts.CallExpression).arguments[0]!;
        const message = `${quote(printed)} is HTML already, so <%= %> shows its markup as text. Print it with <%- %>.`;
        yield { at: printed, message, isHarmless: isNeverServed(page, app) };
      }
    }
  },
};
