import type { Rule } from "./Rule";
import { linkFaults } from "./common/links";

/** Only the route `[*]` takes a link, so it may be misspelt. */
export const fallbackLink: Rule = {
  code: "fallback-link",
  severity: "note",
  check: (app) => linkFaults("fallback-link", app),
};
