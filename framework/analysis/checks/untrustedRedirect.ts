import { RedirectToTarget } from "../../dispatch/targets/redirectTo";
import { openTarget } from "../../dispatch/targets/openTarget";
import type { Rule } from "./Rule";
import { outcomesOf } from "./common/outcomes";
import { problemOf, reachedSinks, traceText } from "./common/untrusted";

const harm = "so a link to this site can lead on to any other.";

/** A visitor's text chooses the site that a redirect leads to. */
export const untrustedRedirect: Rule = {
  code: "untrusted-redirect",
  severity: "warning",
  *check(app) {
    yield* reachedSinks(
      "redirect",
      app,
      () => `becomes the Location header, ${harm} Use redirectTo(), which stays on this site.`,
    );
    for (const [, { condition, computations }] of outcomesOf(app)) {
      const target = openTarget(condition?.target);
      if (!(target instanceof RedirectToTarget) || !target.external) continue;
      for (const { value, path } of computations) {
        const trace = traceText(value, path, "redirect", app);
        const rest = `chooses where an external redirect leads, ${harm} Remove "external", or check the address against a list.`;
        if (trace) yield problemOf(trace, trace.way.at(-1)!, rest);
      }
    }
  },
};
