import { readdirSync } from "node:fs";
import { join } from "node:path";
import * as rules from "../../framework/analysis/checks";
import { testCases, type Case } from "./cases";
import type { Changes } from "./plant";

/** What `checks/NAME.cases.ts` exports for the rule in `framework/analysis/checks/NAME.ts`. */
interface RuleSpec {
  cases: Record<string, Case>;
  files?: Changes;
  /** Code for the top of the app's file, and for its `init()`. */
  imports?: string;
  init?: string;
  /** Set if a case stops the start, or would change what the cases of other rules find. */
  needsAnAppOfItsOwn?: boolean;
}

const folder = join(__dirname, "checks");
const specs = readdirSync(folder).map((file) => ({
  name: file.replace(".cases.ts", ""),
  ...(require(join(folder, file)) as RuleSpec),
}));

test.each(Object.values(rules).map(({ code }) => code))(
  "%s has a case that it finds, and one that is right",
  (code) => {
    const name = code.replace(/-(.)/g, (_, letter) => letter.toUpperCase());
    const cases = Object.values(specs.find((spec) => spec.name === name)?.cases ?? {});
    expect(cases.some(({ finds }) => finds?.includes(code))).toBe(true);
    expect(cases.some(({ finds }) => !finds)).toBe(true);
  },
);

// The cases of all rules share two apps, because each app costs a compiler.
describe.each([
  ["in an app that starts", false],
  ["in an app that does not", true],
])("%s", (_, apart) => {
  const own = specs.filter(({ needsAnAppOfItsOwn = false }) => needsAnAppOfItsOwn === apart);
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
