import { existsSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { decodeText } from "../../routing/decodeText";
import type { Finding, Position } from "./Finding";
import { linesOf } from "./isSilenced";

const colours = { error: "1;31", warning: "1;33", note: "1;36", dim: "2" };
const frameWidth = 110;
const stepWidth = 80;

/** The findings as text for a terminal, each with its line of source, and then a count. */
export function formatFindings(
  all: readonly Finding[],
  options: { root: string; colour?: boolean },
): string {
  const paint = (style: keyof typeof colours, text: string): string =>
    options.colour ? `\x1b[${colours[style]}m${text}\x1b[0m` : text;
  const files = new Map<string, string[]>();
  const lineAt = ({ file, line }: Position): string | undefined => {
    if (!files.has(file)) files.set(file, readLines(resolve(options.root, file)));
    return files.get(file)![line - 1];
  };
  const findings = all.filter(({ quiet }) => !quiet);

  const blocks = findings.map((finding) => {
    const { file, line, column, severity, code, message, way = [] } = finding;
    const head = `${file}:${line}:${column} ${paint(severity, severity)} ${paint("dim", code)}`;
    const block = [head, ...message.split("\n").map((part) => `  ${part}`)];
    way.slice(0, -1).forEach((step, index) => {
      const label = paint("dim", `${index === 0 ? "from" : " via"} ${step.file}:${step.line}`);
      const text = (lineAt(step) ?? "")
        .trim()
        .slice(0, stepWidth)
        .replace(/\p{Cc}/gu, " ");
      block.push(`  ${label}  ${text}`);
    });
    const source = lineAt(finding);
    if (source?.trim()) {
      const from = column > frameWidth - 20 ? column - 40 : 0;
      const shown = source.slice(from, from + frameWidth).replace(/\p{Cc}/gu, " ");
      const gutter = (label: string): string => paint("dim", `${label.padStart(6)} |`);
      block.push(`${gutter(`${line}`)} ${shown.trimEnd()}`);
      block.push(`${gutter("")} ${" ".repeat(column - 1 - from)}${paint(severity, "^")}`);
    }
    return block.join("\n");
  });

  const counts = (["error", "warning", "note"] as const).flatMap((severity) => {
    const { length } = findings.filter((finding) => finding.severity === severity);
    return length === 0 ? [] : countOf(length, severity);
  });
  const quiet = all.length - findings.length;
  const total = counts.length > 0 ? `${counts.join(", ")}.` : "No problems found.";
  const rest =
    quiet === 0
      ? ""
      : `\n${paint("dim", `${countOf(quiet, "place")} could not be checked: --json says which.`)}`;
  return [...blocks, total + rest].join("\n\n");
}

function countOf(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** A finding may be about a file that is not there. */
function readLines(file: string): string[] {
  return existsSync(file) ? linesOf(decodeText(readFileSync(file))) : [];
}
