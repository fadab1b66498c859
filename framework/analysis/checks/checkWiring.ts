import type { ErrorCode } from "../../errors";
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
    yield { site, code: codes[code] ?? "start-up", message };
  }
}
