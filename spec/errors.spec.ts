import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { runInNewContext } from "node:vm";
import { callerOf, codeOf, didYouMean, messageOf, sitesIn, type Site } from "../framework/errors";

describe("the near match", () => {
  test.each([
    ["a missing letter", "AddTsk", "AddTask"],
    ["swapped letters and another case", "adtdask", "AddTask"],
    ["a name that is close to two", "EditTasks", "EditTask"],
    ["a name that is close to two, the later of them closer", "EditTag5", "EditTags"],
  ])("of %s is offered", (_, name, meant) => {
    const known = ["MyDefault", "AddTask", "EditTask", "EditTags"];
    expect(didYouMean(name, known)).toBe(` Did you mean "${meant}"?`);
  });

  test.each([
    ["another word", "Checkout", ["AddTask"]],
    ["a short name with two letters wrong", "Home", ["Hope2x", "Hack"]],
    ["anything, if nothing is known", "AddTask", []],
  ])("of %s is left out", (_, name, known) => {
    expect(didYouMean(name, known)).toBe("");
  });
});

describe("a call site", () => {
  function textAt({ file, line, column }: Site) {
    const lines = readFileSync(file, "utf8").split("\n");
    return lines[line - 1]!.slice(column - 1);
  }
  const remember = () => callerOf(inner);
  const inner = (_label: string) => remember();

  test("is the call of the given function, however deep that asks", () => {
    const first = inner("first");
    const second = inner("second");
    expect(textAt(first()!)).toBe('inner("first");');
    expect(textAt(second()!)).toBe('inner("second");');
  });

  test("is read from each kind of frame, and Node's own are left out", () => {
    const file = join(__dirname, "an app (old)", "Täsk.ts");
    const stack = [
      "Error: at noon",
      `    at Task.doExecute (${file}:3:4)`,
      "    at process.processTicksAndRejections (node:internal/process/task_queues:95:5)",
      `    at async ${pathToFileURL(file).href}:5:6`,
      `    at eval (eval at compile (${file}:7:8), <anonymous>:1:1)`,
      "    at Array.map (<anonymous>)",
      `    at new Task (${pathToFileURL(file).href}:9:10)`,
      `    at ${file}:11:12`,
    ];
    expect(sitesIn(stack.join("\n"))).toEqual([
      { file, line: 3, column: 4 },
      { file, line: 5, column: 6 },
      { file, line: 9, column: 10 },
      { file, line: 11, column: 12 },
    ]);
  });
});

test.each([
  ["an error of another realm", runInNewContext('new TypeError("far")'), "far"],
  ["text", "plain", "plain"],
  ["null", null, "null"],
  ["nothing", undefined, "undefined"],
  ["an object without a prototype", Object.assign(Object.create(null), { a: 1 }), "a: 1"],
])("%s that is thrown has a message and no code", (_, thrown, message) => {
  expect([messageOf(thrown), codeOf(thrown)]).toEqual([
    expect.stringContaining(message),
    undefined,
  ]);
});
