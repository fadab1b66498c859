import { cpSync } from "node:fs";
import { join } from "node:path";
import { checkApp, type Finding } from "../../framework/analysis";
import { plant } from "../analysis/plant";
import { generateApp } from "./generator/generateApp";
import { compare, type Comparison } from "./harness/compare";

/** ORACLE_APPS=40 goes further, ORACLE_SEED elsewhere, and ORACLE_KEEP names a folder for the apps. */
const { ORACLE_APPS = 2, ORACLE_SEED = 1, ORACLE_KEEP } = process.env;
const seeds = Array.from({ length: Number(ORACLE_APPS) }, (_, n) => Number(ORACLE_SEED) + n);
const featuresInApp = 32;

describe.each(seeds)("the app that is generated from seed %i", (seed) => {
  const app = generateApp(seed, featuresInApp, seed % 3 === 2 ? "js" : "ts");
  let findings: Finding[];
  let comparisons: Comparison[];

  beforeAll(async () => {
    const whole = plant(undefined, app.filesWithout(new Set()));
    const { root, appFile } = whole;
    if (ORACLE_KEEP) cpSync(root, join(ORACLE_KEEP, String(seed)), { recursive: true });
    findings = await checkApp(whole.make(), { root, appFile });
    const plantWithout = (left: ReadonlySet<number>) =>
      left.size === 0 ? whole : plant(undefined, app.filesWithout(left));
    comparisons = await compare({ ...app, plant: plantWithout }, findings);
  }, 600_000);

  for (const { index, folder, mistake } of app.features) {
    if (mistake) {
      test(`checker and server agree on ${folder}, which has ${mistake.name}`, () => {
        expect(comparisons[index]!.disagreements).toEqual([]);
      });
      continue;
    }
    test(`${folder} has no mistake, works, and draws no error or warning`, () => {
      const { failures, findings, pages } = comparisons[index]!;
      expect(failures.filter(({ kind, doubtful }) => kind === "crash" || !doubtful)).toEqual([]);
      // Its branches hang on parameters that only the explorer sends, so that warning is true.
      const others = findings.filter(({ code }) => code !== "unsent-parameter");
      expect(others.filter(({ severity }) => severity !== "note")).toEqual([]);
      expect(pages).toBeGreaterThan(1);
    });
  }

  test("the shared code draws no error", () => {
    const shared = findings.filter((finding) => !app.features[app.ownerOf(finding)]);
    expect(shared.filter(({ severity }) => severity === "error")).toEqual([]);
  });
});
