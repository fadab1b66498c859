import type { AppSummary } from "../summaries/AppSummary";
import type { Rendering } from "../summaries/pages/Rendering";
import type { Problem, Rule } from "./Rule";
import { startProblems } from "./common/startProblems";
import { listOf } from "./common/wording";

/** A condition, or a call of `request.render`, names a view that does not exist. */
export const missingView: Rule = {
  code: "missing-view",
  severity: "error",
  *check(app) {
    yield* startProblems((code) => code === "QF_MISSING_VIEW", app);
    for (const rendering of app.renderings) yield* checkRendering(rendering, app);
  },
};

function* checkRendering(
  { call, names = [], languages }: Rendering,
  { viewFiles, wiring }: AppSummary,
): Iterable<Problem> {
  const offered = wiring.settings.languages.length > 0 ? wiring.settings.languages : ["en"];
  const wanted = languages ?? offered;
  const unknown = wanted.find((language) => !offered.includes(language));
  if (unknown !== undefined) {
    const message = `"${unknown}" is not in the languages setting, which has ${listOf(offered)}.`;
    return yield { at: call.args[2]?.node ?? call.node, message };
  }
  const at = call.args[0]?.node ?? call.node;
  for (const name of names) {
    const lacking = wanted.filter((language) => !viewFiles.locate(name, language));
    if (lacking.length === wanted.length) {
      const { folder } = viewFiles;
      yield { at, message: folder.explainMissing(name), ...folder.remedyForMissing(name) };
    } else if (lacking.length > 0) {
      const message = `The view "${name}" does not exist in ${listOf(lacking)}. Add a file without a language, which serves them all.`;
      yield { at, message, isHarmless: !languages };
    }
  }
}
