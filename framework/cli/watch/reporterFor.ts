import { formatFindings } from "../../analysis/report/formatFindings";
import { messageOf } from "../../errors";
import { latestOnly } from "../../lsp/latestOnly";
import { hasColour } from "../paint";
import type { CheckerProcess } from "./CheckerProcess";

/** Gives a function that prints the checker's and tsc's findings, unless it is called again first. */
export function reporterFor(checker: CheckerProcess, root: string): () => void {
  return latestOnly(async (isStale) => {
    const text = await checker.ask("report").then(
      (findings) => formatFindings(findings, { root, colour: hasColour() }),
      (error) => `The check could not be run. ${messageOf(error)}`,
    );
    if (!isStale()) process.stdout.write(`${text}\n`);
  });
}
