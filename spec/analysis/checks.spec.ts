import { readdirSync } from "node:fs";
import { join } from "node:path";
import * as rules from "../../framework/analysis/checks";
import { testCases, type Case } from "./cases";
import type { Changes } from "./plant";
import { store } from "./storeCases";

/** What `checks/NAME.cases.ts` exports for the rule in `framework/analysis/checks/NAME.ts`. */
interface RuleSpec {
  cases: Record<string, Case>;
  files?: Changes;
  /** Code for the top of the app's file, and for its `init()`. */
  imports?: string;
  init?: string;
  /** Set if a case stops the start, or would change what the cases of other rules find. */
  needsAnAppOfItsOwn?: boolean;
  /** Set if its cases use the database of `storeCases.ts`. */
  usesStore?: boolean;
  /** Further cases that use that database, where `cases` do not. */
  storeCases?: Record<string, Case>;
}

const fileNameOf = (code: string) => code.replace(/-(.)/g, (_, letter) => letter.toUpperCase());
const folder = join(__dirname, "checks");
const specs = readdirSync(folder).map((file) => ({
  name: file.replace(".cases.ts", ""),
  ...(require(join(folder, file)) as RuleSpec),
}));

test("each file of a rule is listed, so that it runs", () => {
  const files = readdirSync(join(__dirname, "..", "..", "framework", "analysis", "checks"));
  const names = files.filter((file) => file.endsWith(".ts")).map((file) => file.slice(0, -3));
  const listed = Object.values(rules).map(({ code }) => fileNameOf(code));
  expect(names.filter((name) => !listed.includes(name)).sort()).toEqual(["Rule", "index"]);
});

test.each(Object.values(rules).map(({ code }) => code))(
  "%s has a case that it finds, and one that is right",
  (code) => {
    const name = fileNameOf(code);
    const cases = Object.values(specs.find((spec) => spec.name === name)?.cases ?? {});
    expect(cases.some(({ finds }) => finds?.includes(code))).toBe(true);
    expect(cases.some(({ finds }) => !finds)).toBe(true);
  },
);

// The cases of all rules share a few apps, because each app costs a compiler.
describe.each([
  ["in an app that starts", false],
  ["in an app that does not", true],
])("%s", (_, apart) => {
  const own = specs.filter(
    ({ needsAnAppOfItsOwn = false, usesStore }) => needsAnAppOfItsOwn === apart && !usesStore,
  );
  const cases = own.flatMap(({ name, cases }) =>
    Object.entries(cases).map(([title, one]) => [`${name}: ${title}`, one]),
  );
  testCases(
    "ts",
    { "the front page": {}, ...Object.fromEntries(cases) },
    {
      files: Object.assign({}, ...own.map(({ files }) => files)),
      imports: own.map(({ imports }) => imports).join(" "),
      init: ['this.configure({ languages: ["en", "de"] });', ...own.map(({ init }) => init)].join(
        " ",
      ),
    },
  );
});

describe("in an app with a database", () => {
  const cases = specs.flatMap(({ name, cases, usesStore, storeCases = usesStore ? cases : {} }) =>
    Object.entries(storeCases).map(([title, one]) => [`${name}: ${title}`, one]),
  );
  testCases("ts", { "the front page": {}, ...Object.fromEntries(cases) }, store);
});
