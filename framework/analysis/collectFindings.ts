import { relative, sep } from "node:path";
import { severities, type Finding, type Remark } from "./Finding";
import { readLines } from "./source/readLines";

const directive = /qframe-ignore((?:[ \t,]+[a-z]+(?:-[a-z]+)*)+)/;
const onlyComment = /^\s*(\/\/|\/\*|\*|;|#|<!--|<%[#_]?\s*(\/\/|\/\*|qframe-ignore)|<%#)/;

/** The remarks as findings: each once, in the order of the files, less those that a comment silences. */
export function collectFindings(remarks: Iterable<Remark>, root: string): Finding[] {
  const files = new Map<string, string[]>();
  const findings = new Map<string, Finding>();
  for (const { site, code, message } of remarks) {
    const lines = files.get(site.file) ?? readLines(site.file);
    files.set(site.file, lines);
    if (isSilenced(lines, site.line - 1, code)) continue;
    const file = relative(root, site.file).replaceAll(sep, "/");
    const finding = {
      file,
      line: site.line,
      column: site.column,
      severity: severities[code],
      code,
      message,
    };
    findings.set(JSON.stringify(finding), finding);
  }
  return [...findings.values()].sort(
    (a, b) => a.file.localeCompare(b.file, "en") || a.line - b.line || a.column - b.column,
  );
}

/** A comment counts for its own line, and for the next if it stands alone. */
function isSilenced(lines: readonly string[], index: number, code: string): boolean {
  const names = (line = ""): boolean =>
    directive
      .exec(line)?.[1]!
      .split(/[\s,]+/)
      .includes(code) ?? false;
  if (names(lines[index])) return true;
  for (let above = index - 1; onlyComment.test(lines[above] ?? ""); above--) {
    if (names(lines[above])) return !/(%>|-->)\s*\S/.test(lines[above]!);
  }
  return false;
}
