import type { Rule } from "./Rule";
import { startProblems } from "./shared/startProblems";

/** A condition, or a call of `request.render`, names a view that does not exist. */
export const missingView: Rule = {
  code: "missing-view",
  severity: "error",
  *check(app) {
    yield* startProblems((code) => code === "QF_MISSING_VIEW", app);
    const { viewFiles, wiring } = app;
    const languages = wiring.settings.languages.length > 0 ? wiring.settings.languages : ["en"];
    for (const { call, names = [] } of app.renderings) {
      for (const name of names) {
        if (languages.some((language) => viewFiles.locate(name, language))) continue;
        yield {
          at: call.args[0]?.node ?? call.node,
          message: viewFiles.folder.explainMissing(name),
        };
      }
    }
  },
};
