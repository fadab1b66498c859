import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { ApplicationResources } from "qframe";
import type { Finding } from "../../../framework/analysis";
import { codeOf, messageOf } from "../../../framework/errors";
import { Explorer, type Subject } from "./Explorer";
import { predicts, type Failure } from "./Failure";
import { Site } from "./Site";

/** Many subjects in one app, so that they share a compiler and a server. */
export interface PackedApp {
  readonly subjects: readonly Subject[];
  /** Writes the app to a folder, with these subjects left empty. */
  plant(without: ReadonlySet<number>): { root: string; make(): ApplicationResources };
  /** The index of the subject that a place belongs to. */
  ownerOf(place: { file: string; line: number }): number;
}

/** How the checker's findings about one subject compare with its requests. */
export interface Comparison {
  readonly findings: readonly Finding[];
  readonly failures: readonly Failure[];
  /** How many different pages were served whole. */
  readonly pages: number;
  /** Each error that no request bears out, and each failure without a finding or a note. */
  readonly disagreements: readonly string[];
}

/** Every subject gets the least visits. It gets more while its input varies, or an error is unproven. */
const visits = { least: 3, usual: 15, most: 600 };

/** Serves an app, and compares what happens to each subject with what the checker has said. */
export async function compare(app: PackedApp, all: readonly Finding[]): Promise<Comparison[]> {
  const { site, root, stoppers } = await startWhatStarts(app);
  const comparisons: Comparison[] = [];
  try {
    for (const [index, subject] of app.subjects.entries()) {
      const findings = all.filter((finding) => app.ownerOf(finding) === index);
      const stopper = stoppers.get(index);
      const { failures, pages } = stopper
        ? { failures: [stopper], pages: 0 }
        : await explore(site, root, subject, findings);
      // No request can bear an error out in an app that does not start.
      const falseErrors = stopper ? [] : unproven(findings, failures);
      const silent = failures.filter((one) => !one.doubtful && !isReported(one, findings));
      const disagreements = [
        ...falseErrors.map(
          ({ file, line, code, message }) => `False error: ${file}:${line} ${code}: ${message}`,
        ),
        ...silent.map(({ text }) => `Silent failure: ${text}`),
      ];
      comparisons.push({ findings, failures, pages, disagreements });
    }
  } finally {
    await site.close();
  }
  return comparisons;
}

/** Starts the app without the subjects that stop its start. */
async function startWhatStarts(app: PackedApp) {
  const stoppers = new Map<number, Failure>();
  for (;;) {
    const { root, make } = app.plant(new Set(stoppers.keys()));
    try {
      return { site: await Site.start(make(), root), root, stoppers };
    } catch (error) {
      const known = stoppers.size;
      for (const [text, file, line] of messageOf(error).matchAll(/^ {2}(\S+):(\d+): .*/gm)) {
        const owner = app.ownerOf({ file: file!, line: Number(line) });
        if (app.subjects[owner]) stoppers.set(owner, { kind: "start", text: text.trim() });
      }
      if (codeOf(error) !== "QF_STARTUP" || stoppers.size === known) throw error;
    }
  }
}

function explore(site: Site, root: string, subject: Subject, findings: readonly Finding[]) {
  const explorer = new Explorer(site, subject);
  const named = findings.flatMap((finding) => propertiesIn(finding, root));
  return site.watching([...named, ...(subject.misspelt ?? [])], async () => {
    for (let count = 1; count <= visits.most; count++) {
      await explorer.visit();
      if (count < visits.least) continue;
      if (!explorer.hasVariety) break;
      if (count >= visits.usual && unproven(findings, explorer.failures).length === 0) break;
    }
    return explorer;
  });
}

/** The names that an error about a view's types points at or quotes. */
function propertiesIn({ severity, code, file, line, column, message }: Finding, root: string) {
  if (severity !== "error" || code !== "view-type") return [];
  const lines = readFileSync(join(root, file), "utf8").split("\n");
  const source = lines[line - 1]!.slice(column - 1);
  return [/\w+/.exec(source)?.[0], /["'](\w+)["']/.exec(message)?.[1]].flatMap(
    (name) => name ?? [],
  );
}

function unproven(findings: readonly Finding[], failures: readonly Failure[]): Finding[] {
  return findings.filter(
    ({ severity, code }) => severity === "error" && !failures.some((one) => predicts(code, one)),
  );
}

function isReported(failure: Failure, findings: readonly Finding[]): boolean {
  return findings.some(({ severity, code }) =>
    severity === "note" ? code === "unchecked" : predicts(code, failure),
  );
}
