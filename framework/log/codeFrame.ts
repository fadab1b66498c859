import { readFileSync } from "node:fs";
import type { Site } from "../errors";
import { decodeText } from "../routing/decodeText";
import { hideSecrets } from "./Logger";

/** A generated file may be one line of a megabyte. */
const maxWidth = 160;

/**
 * The numbered lines around a place in a file, as plain text without secrets. The line itself starts
 * with `>`, and `caret` points at its column. It is empty if the file has no such line.
 */
export function codeFrame(site: Site, options: { context: number; caret?: boolean }): string {
  const { context, caret } = options;
  const lines = linesOf(site.file);
  if (site.line > lines.length) return "";
  const from = site.column > maxWidth - 20 ? site.column - 40 : 0;
  const shown = lines.slice(0, site.line + context).map((line, index) =>
    index < site.line - 1 - context
      ? ""
      : hideSecrets(line)
          .slice(from, from + maxWidth)
          .replace(/(?!\t)[\p{Cc}\u2028\u2029]/gu, " "),
  );
  const { codeFrameColumns } = require("@babel/code-frame") as typeof import("@babel/code-frame");
  const start = caret ? { line: site.line, column: site.column - from } : { line: site.line };
  return codeFrameColumns(
    shown.join("\n"),
    { start },
    { linesAbove: context, linesBelow: context },
  );
}

function linesOf(file: string): string[] {
  try {
    return decodeText(readFileSync(file)).split(/\r\n|\r|\n/);
  } catch {
    return [];
  }
}
