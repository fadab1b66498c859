import { cpSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type * as lsp from "vscode-languageserver";
import { createTestClient } from "../../framework/testing";
import { plant } from "../analysis/plant";
import { Editor, plantApp } from "./Editor";

const receipt = "views/receipt.ejs";
const show = "views/products/show.ejs";
const layout = "views/layout.ejs";

let editor: Editor;
beforeAll(async () => {
  const root = plantApp("shop", {
    "views/sign-in.ejs": [
      ["<button>", '😀 <a href="/?cmd=stock">Stock</a>\r\n<button name="cmd" value="SignIn">'],
    ],
    "application.ini": [["= Stock", '= "stock" ; Stock']],
    "public/poll.js": 'fetch("/?cmd=Stock");\nfetch("https://example.org/?cmd=Stock");\n',
    "spec/stock.spec.ts": 'import { Stock } from "../commands/Stock";\nconst all = { Stock };\n',
  });
  editor = await new Editor(root).start();
});
afterEach(() => editor.closeAll());
afterAll(() => editor.stop());

const rename = (file: string, place: string, newName: string) =>
  editor.ask<lsp.WorkspaceEdit>("rename", { ...editor.at(file, place), newName });

test("only a command or a variable can be renamed", async () => {
  const range = await editor.ask<lsp.Range>("prepareRename", editor.at(show, '"B‸uy"'));
  expect(editor.quote(show, range)).toBe(`${show}: Buy`);
  expect(await editor.ask("prepareRename", editor.at(show, "product.ta‸gs"))).toBeNull();
});

// Jest would pass its `done` for a parameter that a row leaves out, so the rows come as one list.
type Change = [file: string, old: string, fresh: string];
test.each<[string, string, string, RegExp, Change?]>([
  [receipt, "rec‸eipt.cents", "my receipt", /cannot be a name/],
  [receipt, "rec‸eipt.cents", "class", /cannot be a name/],
  [receipt, "rec‸eipt.cents", "url", /Views have "url"/],
  [receipt, "rec‸eipt.cents", "product", /"product" is taken at .*commands\/Buy.ts:20/],
  [
    "views/products/list.ejs",
    "prod‸ucts.forEach",
    "product",
    /"product" is taken at views\/products\/list.ejs:5/,
  ],
  ["commands/Stock.ts", '"co‸unt"', "total", /key of the JSON that is sent at app.ts:43/],
  ["web/ProductEditor.ts", '"i‸d"', "key", /fills the route of ShowProduct/],
  [
    receipt,
    "rec‸eipt.cents",
    "bill",
    /computed names at views\/layout.ejs:5/,
    [layout, "<nav>", "<%= locals[language] %>"],
  ],
  [
    receipt,
    "rec‸eipt.cents",
    "bill",
    /Mend views\/layout.ejs:5 first/,
    [layout, "<nav>", "<%= ( %>"],
  ],
  [show, '"B‸uy"', "stock", /The command Stock exists already/],
  [show, '"B‸uy"', "Order", /"Order" is taken at commands\/Buy.ts:7/],
  [
    show,
    '"B‸uy"',
    "Pay",
    /computed at views\/layout.ejs:5/,
    [layout, "<nav>", '<%= url("B" + message) %>'],
  ],
  [
    show,
    '"B‸uy"',
    "Pay",
    /whether "Buy" is one at views\/layout.ejs:5/,
    [layout, "<nav>", '<%= url(message || "/") %><%= message === "Buy" %>'],
  ],
  [
    "application.ini",
    "= Sign‸In",
    "Enter",
    /computed at app.ts:41/,
    ["app.ts", '"SignIn", "sign-in"', '"Sign" + "In", "sign-in"'],
  ],
  [
    show,
    '"B‸uy"',
    "Pay",
    /also names a view/,
    [
      "app.ts",
      'dispatcher.addCondition("Buy", "receipt", Sale.Done)',
      'for (const one of ["Buy"]) dispatcher.addCondition(one, one.replace(/.*/, "receipt"), Sale.Done)',
    ],
  ],
])("in %s, %s does not become %s: %s", async (...[file, place, newName, reason, change]) => {
  if (change) editor.replace(...change);
  await expect(rename(file, place, newName)).rejects.toThrow(reason);
});

test("a variable is renamed only where a command or a view shares it", async () => {
  editor.apply(await rename(show, "<h1><%= prod‸uct", "article"));
  expect(editor.textOf("commands/ShowProduct.ts")).toContain('saveVar("article", product)');
  expect(editor.textOf("commands/Buy.ts")).toContain('saveVar("product", product)');
  expect(editor.textOf(show)).toContain('name="product" value="<%= article.id %>"');
});

test("a command is renamed in a list that getCommand() is looked up in, and not as a session's key", async () => {
  const [file, code] = [
    "commands/Stock.ts",
    'const tills = ["Buy"]; void request.getSession().then((one) => tills.includes(request.getCommand()) && one.get("buy"));',
  ];
  editor.replace(file, "    return", `${code}\n    return`);
  const { documentChanges } = await rename(show, '"B‸uy"', "Pay");
  const { edits } = (documentChanges as lsp.TextDocumentEdit[]).find(
    (one) => one.textDocument?.uri === editor.uriOf(file),
  )!;
  expect(edits.map((one) => editor.quote(file, (one as lsp.TextEdit).range))).toEqual([
    `${file}: Buy`,
  ]);

  editor.replace(file, "void request", "console.log(tills); void request");
  await expect(rename(show, '"B‸uy"', "Pay")).rejects.toThrow(
    'whether "Buy" is one at commands/Stock.ts',
  );
});

/** What a member of staff sees on a walk through a copy of the shop. */
async function visit(root: string) {
  const copy = plant(undefined, { "app.ts": "" });
  cpSync(root, copy.root, { recursive: true, filter: (path) => !path.endsWith("node_modules") });
  const client = await createTestClient(copy.make(), { root: copy.root });
  const pages = [await client.get("/sign-in"), await client.post("/sign-in", { name: "Ada" })];
  for (const path of [
    "/",
    "/products/1",
    "/products/1/edit",
    "/products/new",
    "/stock.json",
    "/none",
  ]) {
    pages.push(await client.get(path));
  }
  pages.push(await client.post("/buy", { product: "1", quantity: "1" }));
  await client.close();
  return pages.map(({ status, text }) => `${status} ${text}`);
}

test("after many renames the app has no new finding, and serves the same pages", async () => {
  const [before, findings] = [await visit(editor.root), await editor.findings(receipt)];
  expect(before.map((page) => page.slice(0, 3)).join(" ")).toBe(
    "200 200 200 200 200 200 200 404 200",
  );
  for (const [file, place, newName] of [
    [receipt, "us‸er.name", "visitor"],
    [receipt, "mon‸ey", "price"],
    ["views/products/list.ejs", "tot‸al", "count"],
    ["views/products/tag.ejs", "t‸ag.", "word"],
    [layout, "locals.ti‸tle", "heading"],
    ["commands/Stock.ts", "class Sto‸ck", "Inventory"],
    [show, '"Edit‸Product"', "ChangeProduct"],
    ["application.ini", "= Add‸Product", "NewProduct"],
    ["app.ts", 'setDefaultCommand("List‸Products', "Home"],
    ["commands/SignIn.ts", "class Sign‸In", "Enter"],
  ] as const) {
    editor.apply(await rename(file, place, newName));
  }
  expect(await editor.findings(receipt)).toHaveLength(findings.length);
  editor.saveAll();

  const read = (file: string) => readFileSync(join(editor.root, file), "utf8");
  expect(existsSync(join(editor.root, "commands/Stock.ts"))).toBe(false);
  expect(read("application.ini")).toContain('= "Inventory" ; Stock');
  expect(read(layout)).toContain('["Stock", "Inventory"]');
  expect(read("public/poll.js")).toBe(
    'fetch("/?cmd=Inventory");\nfetch("https://example.org/?cmd=Stock");\n',
  );
  expect(read("spec/stock.spec.ts")).toBe(
    'import { Inventory } from "../commands/Inventory";\nconst all = { Stock: Inventory };\n',
  );
  const renamed = (page: string) =>
    page.replace("cmd=stock", "cmd=Inventory").replace('value="SignIn"', 'value="Enter"');
  expect(await visit(editor.root)).toEqual(before.map(renamed));
}, 300_000);
