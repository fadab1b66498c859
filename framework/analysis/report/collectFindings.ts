import { relative, sep } from "node:path";
import type { Site } from "../../errors";
import type { Problem, Rule, Severity } from "../checks/Rule";
import { siteOf } from "../program/sites";
import type { Workspace } from "../program/Workspace";
import type { Finding, Position } from "./Finding";
import { isSilenced, linesOf } from "./isSilenced";

const problems = new WeakMap<Finding, Problem>();

/** What a rule knew of a finding beyond its printed form, such as how to mend it. */
export function problemOf(finding: Finding): Problem | undefined {
  return problems.get(finding);
}

/** The problems as findings: each once, in the order of the files, less those that a comment silences. */
export function collectFindings(found: Iterable<[Rule, Problem]>, workspace: Workspace): Finding[] {
  const lines = new Map<string, string[]>();
  const findings = new Map<string, Finding>();
  for (const [rule, problem] of found) {
    const { at, isUnchecked, advice } = problem;
    const site = "kind" in at ? siteOf(at) : at;
    const code = isUnchecked ? "unchecked" : rule.code;
    if (!lines.has(site.file)) lines.set(site.file, linesOf(workspace.textOf(site.file)));
    if (isSilenced(lines.get(site.file)!, site.line - 1, code)) continue;
    const finding: Finding = {
      ...positionOf(site, workspace),
      severity: severityOf(rule, problem),
      code,
      message: advice ? `${problem.message} ${advice}` : problem.message,
      ...(problem.way && { way: wayOf([...problem.way.map(siteOf), site], workspace) }),
      ...(isUnchecked && !advice ? { quiet: true } : {}),
    };
    problems.set(finding, problem);
    // What is an error on one page may be harmless on another.
    const key = JSON.stringify({ ...finding, severity: undefined, way: undefined });
    const known = findings.get(key);
    if (known?.severity !== "error" && !known?.way) findings.set(key, finding);
  }
  return [...findings.values()].sort(
    (a, b) => a.file.localeCompare(b.file, "en") || a.line - b.line || a.column - b.column,
  );
}

function positionOf({ file, line, column }: Site, { root }: Workspace): Position {
  return { file: relative(root, file).replaceAll(sep, "/"), line, column };
}

/** One step for each line that the way passes. */
function wayOf(sites: readonly Site[], workspace: Workspace): Position[] {
  return sites
    .filter(
      ({ file, line }, index) => sites[index - 1]?.file !== file || sites[index - 1]!.line !== line,
    )
    .map((site) => positionOf(site, workspace));
}

function severityOf({ severity }: Rule, { isUnchecked, isHarmless }: Problem): Severity {
  if (isUnchecked) return "note";
  return isHarmless && severity === "error" ? "warning" : severity;
}
