import type { Finding } from "../../framework/analysis";
import { caseAt, packCases, type Case, type Shared } from "../analysis/packCases";
import { plant } from "../analysis/plant";
import { compare } from "./harness/compare";
import type { Subject } from "./harness/Explorer";

/** Serves the cases of one of the checker's specs, and gives by title where requests and findings disagree. */
export async function serveCases(
  language: "ts" | "js",
  cases: Record<string, Case>,
  shared: Shared,
  findings: readonly Finding[],
): Promise<Record<string, readonly string[]>> {
  const all = Object.values(cases);
  const plantWithout = (left: ReadonlySet<number>) => {
    // Other cases may link to the route of one that is left out.
    const kept = all.map((one, index) => (left.has(index) ? { route: one.route } : one));
    return plant(undefined, packCases(language, kept, shared));
  };
  const app = { subjects: all.map(subjectOf), plant: plantWithout, ownerOf: caseAt };
  const served = findings.filter((finding) => !all[caseAt(finding)]?.unserved);
  const log = jest.spyOn(console, "log").mockImplementation();
  const comparisons = await compare(app, served).finally(() => log.mockRestore());
  const byTitle = Object.keys(cases).map(
    (title, index) => [title, comparisons[index]!.disagreements] as const,
  );
  return Object.fromEntries(byTitle.filter(([, disagreements]) => disagreements.length > 0));
}

function subjectOf(one: Case, index: number): Subject {
  if (one.unserved) return { entries: {}, source: "" };
  const { above, members, run, view, on = [], partials = {}, siblings = {}, route } = one;
  const name = `Case${index}`;
  const path = /^\[(.*?)\]/.exec(route ?? "")?.[1]?.replace("/self", `/case${index}`);
  const others = Object.keys(siblings).map((suffix) => [name + suffix, `/?cmd=${name}${suffix}`]);
  const code = [
    above,
    ...Object.values(siblings),
    `class C { ${members ?? ""}\nf() { ${run ?? ""} } }`,
  ];
  const texts = JSON.stringify([view, ...Object.values(partials)]).replaceAll('\\"', "'");
  return {
    entries: { [name]: path ?? `/?cmd=${name}`, ...Object.fromEntries(others) },
    source: [...code, texts].join("\n"),
    json: on.flatMap((target) => /^json\((.*?)\)/.exec(target)?.[1]?.match(/\w+/g) ?? []),
  };
}
