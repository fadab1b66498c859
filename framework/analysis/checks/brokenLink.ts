import { checkAbsoluteUrls } from "./brokenLink/absoluteUrls";
import type { Rule } from "./Rule";
import { linkFaults } from "./common/links";
import { outcomesOf } from "./common/outcomes";

/** A link, an asset, a form's action, a `url()` or a redirect leads nowhere. */
export const brokenLink: Rule = {
  code: "broken-link",
  severity: "error",
  *check(app) {
    yield* linkFaults("broken-link", app);
    yield* checkAbsoluteUrls(app);
    const { commands, router } = app.wiring;
    for (const [, { answer, condition }] of outcomesOf(app)) {
      const target = answer?.kind === "redirect" ? commands.get(answer.command) : undefined;
      if (
        !target?.internal ||
        router.isHome(target.name) ||
        router.routesOf(target.name).length > 0
      )
        continue;
      const message = `No URL leads to ${target.name}: it is internal and has no route.`;
      yield { at: app.setup.siteOf(condition!), message };
    }
  },
};
