import { ts } from "ts-morph";
import { formatFindings, type Finding } from "../../framework/analysis";
import { testAbsent, testTruthy } from "../../framework/analysis/domain/branches";
import { identitiesIn, identity, isPartOf } from "../../framework/analysis/domain/Identity";
import { mergePaths, mergeStates } from "../../framework/analysis/domain/mergePaths";
import { emptyPath, sampled, withState } from "../../framework/analysis/domain/paths";
import { constant, unknown } from "../../framework/analysis/domain/values";
import { MappedCode } from "../../framework/analysis/program/MappedCode";
import { siteOf } from "../../framework/analysis/program/sites";
import { fingerprintOf, nodesIn } from "../../framework/analysis/program/syntax";
import { readView } from "../../framework/analysis/program/View";

// These parts need no program of the compiler, and so are tested on their own.

describe("a view's code", () => {
  const codeOf = (text: string) => readView("/app/views/a.ejs", "a", text).code!;
  const variablesOf = (text: string) =>
    [...codeOf(text).variables].filter((name) => !name.startsWith("__"));

  test.each([
    [
      "properties, strings and comments",
      '<%= a.b + "c" /* d */ + e({ f: 1, g }) %>',
      ["a", "e", "g"],
    ],
    ["a block's constant", "<% { const a = 1; a } a %>", ["a"]],
    ["a var, which leaves its block", "<% { var a = 1 } a %>", []],
    [
      "parameters, patterns and a caught error",
      "<% try { ({ a: [b], c = d }) => b + c } catch (e) { e } %>",
      ["d"],
    ],
    [
      "a loop's variable and a label",
      "<% rows: for (const row of all) { row; continue rows } %>",
      ["all"],
    ],
  ])("takes from outside only its free names: %s", (_, text, names) => {
    expect(variablesOf(text)).toEqual(names);
  });

  test("leads back to its place after CRLF, an emoji and an added type", () => {
    const { body } = codeOf("<% const f = x => x %>\r\n😀 <%= f(wanted) %>");
    const node = nodesIn(body, ts.isIdentifier).find(({ text }) => text === "wanted")!;
    expect(siteOf(node)).toEqual({ file: "/app/views/a.ejs", line: 2, column: 10 });
  });

  test("has one fingerprint for an expression, however it is written", () => {
    const [a, b, c] = nodesIn(
      codeOf("<% x.is('a'); x . is( /* b */ \"a\" ); x.is('b') %>").body,
      ts.isCallExpression,
    );
    expect([b, c].map((other) => fingerprintOf(other!) === fingerprintOf(a!))).toEqual([
      true,
      false,
    ]);
  });
});

test("mapped code keeps its way back through insertions", () => {
  const code = new MappedCode()
    .add("(")
    .copy("abcd", 10)
    .add(")")
    .withInsertions([[3, "++"]]);
  expect([code.code, code.offsetOf(5), code.positionOf(12), code.positionOf(3)]).toEqual([
    "(ab++cd)",
    12,
    5,
    undefined,
  ]);
});

describe("identities", () => {
  const task = identity.named("variable", "task");

  test("are one object for one description", () => {
    expect(identity.property(task, "due")).toBe(identity.property(task, "due"));
    expect(identity.constant("1")).not.toBe(identity.constant(1));
  });

  test("do not take a dot in a name for a step", () => {
    const owner = identity.property(task, "owner");
    expect(isPartOf(identity.property(owner, "name"), owner)).toBe(true);
    expect(isPartOf(identity.property(task, "owner.name"), owner)).toBe(false);
    expect(identitiesIn(identity.result("<", owner, identity.constant(1))).has(task)).toBe(true);
  });
});

describe("paths", () => {
  const value = unknown(identity.named("parameter", "p"));

  test("remember a test, until they merge", () => {
    const branches = testTruthy(value, emptyPath);
    expect(testAbsent(value, branches[0]!.path).map(({ holds }) => holds)).toEqual([false]);
    const [merged, other] = mergeStates(branches);
    expect([other, testAbsent(value, merged!.path).length]).toEqual([undefined, 2]);
  });

  test("that are too many are sampled, so that each value of each variable is still on one", () => {
    const slots = [..."abcdefgh"].map((name) => identity.named("state", name));
    const all = Array.from({ length: 256 }, (_, bits) => ({
      path: slots.reduce(
        (path, slot, bit) => withState(path, slot, constant((bits >> bit) & 1)),
        emptyPath,
      ),
    }));
    const kept = mergePaths(all).map(({ path }) => path);
    expect(kept.length).toBeLessThan(10);
    expect(kept.some((path) => sampled.isOn(path))).toBe(false);
    for (const slot of slots)
      expect(new Set(kept.map(({ state }) => state.get(slot)!.content.id)).size).toBe(2);
  });
});

test("a note that nobody can act on is only counted", () => {
  const note: Finding = {
    file: "a.ejs",
    line: 1,
    column: 1,
    severity: "note",
    code: "unchecked",
    message: "Give it a type.",
  };
  const quiet = { ...note, message: "Computed.", quiet: true as const };
  expect(formatFindings([note, quiet, quiet], { root: __dirname })).toBe(
    "a.ejs:1:1 note unchecked\n  Give it a type.\n\n1 note.\n2 places could not be checked: --json says which.",
  );
});
