import { startOfFile } from "../program/sites";
import { unchecked, type Rule } from "./Rule";

/** Nothing shows, renders or includes a view. */
export const unusedView: Rule = {
  code: "unused-view",
  severity: "warning",
  *check({ views, hasComputedViews }) {
    for (const { view, isShown } of views.values()) {
      if (isShown) continue;
      const at = startOfFile(view.file);
      yield hasComputedViews
        ? unchecked(
            at,
            "Whether anything shows this view could not be worked out, so its variables are unchecked.",
          )
        : {
            at,
            message: `Nothing shows or includes "${view.name}". Add a condition for it, or delete it.`,
          };
    }
  },
};
