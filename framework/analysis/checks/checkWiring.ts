import type { ErrorCode, Site } from "../../errors";
import { readLines } from "../collectFindings";
import type { Code, Remark } from "../Finding";
import type { Model } from "../Model";

const codes: Partial<Record<ErrorCode, Code>> = {
  QF_MISSING_VIEW: "missing-view",
  QF_UNKNOWN_COMMAND: "unknown-command",
  QF_VIEW_SYNTAX: "view-syntax",
};

/** Whatever would stop the start, such as a condition that names no view or a redirect no command. */
export function* checkWiring({ wiring, appSite }: Model): Iterable<Remark> {
  for (const { code, message, site = appSite } of wiring.problems) {
    yield { site: narrow(site, message), code: codes[code] ?? "start-up", message };
  }
}

/** The wiring knows only the call. The name at fault stands in it, or in a table that it loops over. */
function narrow(site: Site, message: string): Site {
  const name = /"([^"]+)"/.exec(message)?.[1];
  const places = readLines(site.file).flatMap((text, index) => {
    const at = Math.max(...[..."\"'`"].map((quote) => text.indexOf(quote + name + quote)));
    return at < 0 ? [] : { ...site, line: index + 1, column: at + 1 };
  });
  return places.find(({ line }) => line === site.line) ?? (places.length === 1 ? places[0]! : site);
}
