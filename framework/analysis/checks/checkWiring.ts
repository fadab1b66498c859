import type { ErrorCode, Site } from "../../errors";
import { readLines } from "../source/readLines";
import type { Code, Remark } from "../Finding";
import type { Model } from "../Model";

const codes: Partial<Record<ErrorCode, Code>> = {
  QF_MISSING_VIEW: "missing-view",
  QF_UNKNOWN_COMMAND: "unknown-command",
  QF_VIEW_SYNTAX: "view-syntax",
};

/** Whatever would stop the start, such as a condition that names no view or a redirect no command. */
export function* checkWiring({ wiring, appSite, init }: Model): Iterable<Remark> {
  for (const { code, message, site = appSite } of wiring.problems) {
    // The wiring knows only the call, which may be in a helper or a loop over a table.
    const name = /"([^"]+)"/.exec(message)?.[1] ?? "";
    const written = init.sitesOf(name, code === "QF_MISSING_VIEW" ? "view" : "command", site);
    for (const one of written.length > 0 ? written : [search(name, site)]) {
      yield { site: one, code: codes[code] ?? "start-up", message };
    }
  }
}

/** The name in quotes on the call's line, or its only place in that file. */
function search(name: string, site: Site): Site {
  const places = readLines(site.file).flatMap((text, index) => {
    const at = Math.max(...[..."\"'`"].map((quote) => text.indexOf(quote + name + quote)));
    return at < 0 ? [] : { ...site, line: index + 1, column: at + 1 };
  });
  return places.find(({ line }) => line === site.line) ?? (places.length === 1 ? places[0]! : site);
}
