import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { checkApp, type Finding } from "../../framework/analysis";

/** A file's whole text, or pairs of what it says and what to put there. */
export type Changes = Record<string, string | Buffer | [string, string][]>;

const roots: string[] = [];
afterAll(() => {
  for (const root of roots.splice(0)) rmSync(root, { recursive: true, force: true });
});

/** A changed copy of a fixture in a temporary folder. */
export function plant(fixture: string | undefined, changes: Changes = {}) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), "qframe check ")));
  roots.push(root);
  if (fixture) cpSync(join(__dirname, "fixtures", fixture), root, { recursive: true });
  symlinkSync(join(__dirname, "../../node_modules"), join(root, "node_modules"), "junction");
  for (const [name, change] of Object.entries(changes)) {
    const file = join(root, name);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(
      file,
      Array.isArray(change) ? change.reduce(replace, readFileSync(file, "utf8")) : change,
    );
  }
  const appFile = existsSync(join(root, "app.ts")) ? "app.ts" : "app.js";
  const make = () => {
    const exported = require(join(root, appFile));
    return new (exported.default ?? exported)();
  };
  return { root, appFile, make };
}

function replace(text: string, [old, fresh]: [string, string]): string {
  if (!text.includes(old)) throw new Error(`The fixture no longer says: ${old}`);
  return text.replace(old, () => fresh);
}

/** Findings, each with the source from its column on. */
export async function check(fixture: string | undefined, changes?: Changes) {
  const { root, appFile, make } = plant(fixture, changes);
  const findings = await checkApp(make(), { root, appFile });
  const linesOf = (file: string) => readFileSync(join(root, file), "utf8").split(/\r?\n/);
  const sourceOf = ({ file, line, column }: Finding) => linesOf(file)[line - 1]!.slice(column - 1);
  return findings.map((finding) => ({ ...finding, source: sourceOf(finding) }));
}

/** What a finding is, the file and the text that it points at, and part of its message. */
export type Expected = [code: string, file: string, source: string, message: string];

/** Checks one app with many mistakes, and tests that each is found and that nothing else is. */
export function expectFindings(
  fixture: string | undefined,
  changes: Changes,
  expected: Expected[],
) {
  let findings: Awaited<ReturnType<typeof check>>;
  beforeAll(async () => {
    findings = await check(fixture, changes);
  });
  const matches = (found: (typeof findings)[number], [code, file, source]: Expected) =>
    found.code === code && found.file === file && found.source.startsWith(source);

  for (const one of expected) {
    test(`${one[0]} at ${one[2] || "the start"} in ${one[1]}`, () => {
      const messages = findings
        .filter((found) => matches(found, one))
        .map(({ message }) => message);
      expect(messages).toContainEqual(expect.stringContaining(one[3]));
    });
  }
  test("nothing else is reported", () => {
    expect(findings.filter((found) => !expected.some((one) => matches(found, one)))).toEqual([]);
  });
}
