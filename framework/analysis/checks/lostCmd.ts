import type { Rule } from "./Rule";
import { arrivalsOf, linkFaults } from "./common/links";

/** A GET form, or a link such as `?page=2`, replaces a query that names the command. */
export const lostCmd: Rule = {
  code: "lost-cmd",
  severity: "error",
  *check(app) {
    yield* linkFaults("lost-cmd", app);
    for (const { link, page, command, query, site } of arrivalsOf(app)) {
      const from = page?.command;
      if (!from || !link?.address.trim().startsWith("?") || link.form || query.has("cmd")) continue;
      const { names, open, schemas } = command.inputs;
      // The link is plainly meant for its own page, which reads a name that the other does not.
      const isForOwnPage = [...query.keys()].some(
        (name) => from.inputs.names.has(name) && !names.has(name),
      );
      if (!isForOwnPage || open || schemas.length > 0) continue;
      const message = `This link replaces the query, so cmd=${from.name} is lost. Use url("${from.name}", { … }).`;
      yield { at: site, message };
    }
  },
};
