import type { ts } from "../program/compiler";
import type { Rule } from "./Rule";
import { isNeverServed } from "./common/links";

/** An include or a layout does not exist. */
export const missingInclude: Rule = {
  code: "missing-include",
  severity: "error",
  *check(app) {
    const { folder } = app.viewFiles;
    for (const view of app.views.values()) {
      for (const { node, missing, page } of view.events("include")) {
        const at = (node as ts.CallExpression).arguments[0] ?? node;
        for (const name of missing) {
          yield {
            at,
            message: folder.explainMissing(name, view.view),
            ...folder.remedyForMissing(name, view.view),
            isHarmless: isNeverServed(page, app),
          };
        }
      }
    }
  },
};
