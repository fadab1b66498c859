import { serveCases } from "../oracle/serveCases";
import { caseAt, packCases, type Case, type Shared } from "./packCases";
import { check } from "./plant";

export type { Case };

/** What a sketch of a page leaves out, such as its end tags and the errors of its form. */
const aboutWholePages = [
  "missing-id",
  "missing-redirect",
  "redirect-loop",
  "repaired-html",
  "unread-parameter",
  "unsent-parameter",
  "unshown-error",
];

/** Tests many cases in one app. `Self` in a case is its command. With `SLOW=1` the app is served too. */
export function testCases(language: "ts" | "js", cases: Record<string, Case>, shared: Shared = {}) {
  let findings: Awaited<ReturnType<typeof check>>;
  beforeAll(async () => {
    findings = await check(undefined, packCases(language, Object.values(cases), shared));
  });

  Object.entries(cases).forEach(([title, { finds = [], severity, says, isWhole }], index) => {
    test(`${title}: ${finds.join(", ") || "nothing"}`, () => {
      const own = findings.filter(
        (finding) =>
          caseAt(finding) === index && (isWhole || !aboutWholePages.includes(finding.code)),
      );
      const told = own.map(({ code, message }) => `${code} ${message}`).sort();
      expect(told).toEqual(finds.toSorted().map((code) => expect.stringMatching(`^${code} `)));
      if (severity) expect(own.map((one) => one.severity)).toEqual(own.map(() => severity));
      if (says) expect(told).toContainEqual(expect.stringContaining(says));
    });
  });
  test("nothing is found outside the cases", () => {
    expect(findings.filter((one) => !(caseAt(one) < Object.keys(cases).length))).toEqual([]);
  });
  if (!process.env.SLOW) return;
  test("the server does what the findings say", async () => {
    expect(await serveCases(language, cases, shared, findings)).toEqual({});
  }, 600_000);
}
