import { existsSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { styleText } from "node:util";
import { codeFrame } from "../../log/codeFrame";
import { decodeText } from "../../routing/decodeText";
import type { Finding, Position } from "./Finding";
import { linesOf } from "./isSilenced";

const colours = { error: "red", warning: "yellow", note: "cyan", dim: "dim" } as const;
const stepWidth = 80;

/** The findings as text for a terminal, each with its line of source, and then a count. */
export function formatFindings(
  all: readonly Finding[],
  options: { root: string; colour?: boolean },
): string {
  const paint = (style: keyof typeof colours, text: string): string =>
    options.colour ? styleText(colours[style], text, { validateStream: false }) : text;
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
    const site = { file: resolve(options.root, file), line, column };
    const frame = codeFrame(site, { context: 0, caret: true });
    if (frame !== "") block.push(frame.replace(/^/gm, "  "));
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
