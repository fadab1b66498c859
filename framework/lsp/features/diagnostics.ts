import { resolve } from "node:path";
import { DiagnosticSeverity, type Diagnostic, type Range } from "vscode-languageserver";
import type { Finding } from "../../analysis";
import { linesOf } from "../../analysis/report/isSilenced";
import type { EditedApp } from "../EditedApp";
import { spanAt } from "../places/Span";
import type { Uris } from "../Uris";

export type Diagnosed = [uri: string, diagnostics: Diagnostic[]];

const severities = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  note: DiagnosticSeverity.Information,
};

/** A finding has only a start. It is underlined to the end of the string, attribute or word there. */
const extent = /^(?:[\w-]+=)?(["'`]).*?\1|^[\p{L}\p{M}\p{N}_$]+|^.*\S/u;

/** Every finding, by its document. */
export function diagnostics(edited: EditedApp, uris: Uris): Diagnosed[] {
  const byFile = new Map<string, Finding[]>();
  for (const finding of edited.findings()) {
    if (!byFile.has(finding.file)) byFile.set(finding.file, []);
    byFile.get(finding.file)!.push(finding);
  }
  return [...byFile].map(([name, findings]) => {
    const file = resolve(edited.root, name);
    const lines = linesOf(edited.textOf(file));
    return [uris.uriOf(file), findings.map((finding) => toDiagnostic(finding, lines))];
  });
}

export function toDiagnostic(finding: Finding, lines: readonly string[]): Diagnostic {
  const { code, message, quiet, severity } = finding;
  return {
    range: rangeOf(finding, lines),
    severity: quiet ? DiagnosticSeverity.Hint : severities[severity],
    source: "qframe",
    code,
    message,
  };
}

function rangeOf(finding: Finding, lines: readonly string[]): Range {
  const rest = lines[finding.line - 1]?.slice(finding.column - 1) ?? "";
  return spanAt(finding, extent.exec(rest)?.[0].length).range;
}
