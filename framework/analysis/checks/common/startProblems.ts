import type { ErrorCode, Site } from "../../../errors";
import { ts } from "../../program/compiler";
import { siteOf } from "../../program/sites";
import { nodesIn } from "../../program/syntax";
import type { AppSummary } from "../../summaries/AppSummary";
import { failedToLoad } from "../../summaries/commands/failedToLoad";
import type { Problem } from "../Rule";

/** The faults that would stop the start, each at the place where the name in its message is written. */
export function* startProblems(
  takes: (code: ErrorCode) => boolean,
  app: AppSummary,
): Iterable<Problem> {
  const { wiring, setup } = app;
  for (const { code, message, site = setup.site, ...remedy } of wiring.problems) {
    if (!takes(code)) continue;
    // The wiring knows only the call, which may be in a helper or in a loop over a table.
    const [, name = ""] = message.split('"');
    if (code === "QF_UNKNOWN_COMMAND" && failedToLoad(name, wiring)) continue;
    const written = setup.sitesOfName(name, code === "QF_MISSING_VIEW" ? "view" : "command", site);
    for (const at of written.length > 0 ? written : [findString(name, site, app)])
      yield { at, message, ...remedy };
  }
}

/** The string on the call's line, or its only place in that file. */
function findString(text: string, site: Site, { program }: AppSummary): Site {
  const file = program.program.getSourceFile(site.file);
  const places = (file ? nodesIn(file, ts.isStringLiteralLike) : [])
    .filter((one) => one.text === text)
    .map(siteOf);
  return places.find(({ line }) => line === site.line) ?? (places.length === 1 ? places[0]! : site);
}
