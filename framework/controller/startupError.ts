import { relative } from "node:path";
import { QframeError, type Problem } from "../errors";

/** One error that lists every problem, each with its place and code. */
export function startupError(problems: readonly Problem[], root: string): QframeError {
  const lines = problems.map(({ code, message, site }) => {
    const place = site ? `${relative(root, site.file)}:${site.line}: ` : "";
    return `  ${place}${message} (${code})`;
  });
  const count = problems.length === 1 ? "a problem" : `${problems.length} problems`;
  return new QframeError("QF_STARTUP", `The app has ${count}:\n${lines.join("\n")}`);
}
