import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ts } from "ts-morph";
import { Checker } from "../../framework/analysis";
import { nodeAt } from "../../framework/analysis/program/syntax";
import { plant } from "./plant";

let app: ReturnType<typeof plant>;
let checker: Checker;
beforeAll(async () => {
  app = plant("shop");
  checker = await Checker.open(app.make(), app);
});

const edited: string[] = [];
afterEach(() => {
  for (const file of edited.splice(0)) checker.update(file);
  expect(checker.findings()).toEqual([]);
});

const read = (file: string) => readFileSync(join(app.root, file), "utf8");
function edit(file: string, old: string, fresh: string) {
  expect(read(file)).toContain(old);
  edited.push(file);
  checker.update(file, read(file).replace(old, fresh));
}
const found = () => checker.findings().map(({ code, file }) => `${code} ${file}`);

/** The names of the summaries that an edit has replaced. */
function remadeBy(change: () => void) {
  const before = checker.summary();
  change();
  const { commands, views } = checker.summary();
  return {
    commands: [...commands.keys()].filter(
      (name) => commands.get(name) !== before.commands.get(name),
    ),
    views: [...views]
      .filter(([file, view]) => view !== before.views.get(file))
      .map(([, { view }]) => view.name),
  };
}

describe("an edit of a view", () => {
  test("is found before it is saved", () => {
    edit("views/receipt.ejs", "receipt.cents", "receipt.cent");
    expect(found()).toEqual(["view-type views/receipt.ejs"]);
  });

  test("leaves every command's summary, and those of the views on other pages", () => {
    const { program } = checker.summary();
    expect(remadeBy(() => edit("views/receipt.ejs", "<p>", "<p> "))).toEqual({
      commands: [],
      views: ["layout", "receipt"],
    });
    expect(checker.summary().program).toBe(program);
  });

  test("leaves the program of a view whose variables are as they were", () => {
    const { types } = checker.typedView("views/layout.ejs")!;
    edit("views/receipt.ejs", "<p>", "<p> ");
    expect(checker.typedView("views/layout.ejs")!.types).toBe(types);
  });

  test("gives a partial the type that it is now passed", () => {
    edit("views/products/list.ejs", "include(", 'include("row", { item: total }) + include(');
    expect(new Set(found())).toEqual(new Set(["view-type views/products/row.ejs"]));
  });

  test("may leave it half typed", () => {
    edit("views/receipt.ejs", "receipt.cents", "receipt.(");
    expect(found()).toEqual(["view-syntax views/receipt.ejs"]);
  });

  test("can silence a finding", () => {
    edit("views/receipt.ejs", "<p>", "<%# qframe-ignore broken-link %>\n<a href='/gone'></a><p>");
    expect(found()).toEqual([]);
  });
});

describe("an edit of the app's code", () => {
  test("remakes only the summaries that have read that file", () => {
    const { commands } = remadeBy(() => edit("commands/Stock.ts", '"count"', '"total"'));
    expect([commands, found()]).toEqual([["Stock"], ["unsaved-variable app.ts"]]);
  });

  test("keeps what a command's types have shown until its own file changes", () => {
    edit("commands/Buy.ts", "z.number(),", "z.number(), coupon: z.string(),");
    const before = found();
    expect(before).toEqual([expect.stringMatching(/^missing-field /)]);
    edit("commands/Stock.ts", "return", " return");
    expect(found()).toEqual(before);
  });

  test("reaches the views that use a type which has changed", () => {
    const file = checker
      .summary()
      .program.files.find(({ text }) => text.includes("interface Product"))!;
    edit(file.fileName.slice(app.root.length + 1), "title: string", "heading: string");
    expect(found()).toContain("view-type views/products/row.ejs");
  });

  test("may leave it half typed", () => {
    edit("commands/Stock.ts", "return", "if (request.) { return");
    expect(() => checker.findings()).not.toThrow();
  });
});

test("an offset in a view leads to its type, and back", () => {
  const file = "views/products/row.ejs";
  const offset = read(file).indexOf("item.title") + "item.".length;
  const { code, checker: types } = checker.typedView(file)!;
  const position = code.map.positionOf(offset)!;
  const node = nodeAt(code.source, position, position + 1);
  expect([
    ts.isIdentifier(node) && node.text,
    types.typeToString(types.getTypeAtLocation(node)),
  ]).toEqual(["title", "string"]);
  expect(code.map.offsetOf(node.getStart())).toBe(offset);
  expect(code.map.positionOf(read(file).indexOf("href"))).toBeUndefined();
});

test("a new wiring keeps the unsaved texts", async () => {
  edit("views/receipt.ejs", "receipt.cents", "receipt.cent");
  await checker.rewire(app.make());
  expect(found()).toEqual(["view-type views/receipt.ejs"]);
});
