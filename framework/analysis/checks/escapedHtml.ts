import type { ts } from "../program/compiler";
import { quote } from "../program/syntax";
import type { AppSummary } from "../summaries/AppSummary";
import { calledName } from "../summaries/untrusted/calledName";
import type { Problem, Rule } from "./Rule";
import { isNeverServed } from "./common/links";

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
    yield* checkJsonInScripts(app);
  },
};

/** A script does not decode `&#34;`, so escaped JSON is a syntax error there. */
function* checkJsonInScripts(app: AppSummary): Iterable<Problem> {
  for (const page of app.pages) {
    for (const { hole, place } of page.markup.flatMap(({ openings }) => openings)) {
      const call = hole.value?.node;
      if (hole.raw || place !== "script" || calledName(call, app.program) !== "toJson") continue;
      const message = `${quote(call!)} is safe in a script already, and <%= %> garbles its quotes. Print it with <%- %>.`;
      yield { at: call!, message, isHarmless: isNeverServed(page, app) };
    }
  }
}
