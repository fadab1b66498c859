import { rmSync } from "node:fs";
import { join } from "node:path";
import type * as lsp from "vscode-languageserver";
import { waitFor } from "../support/programs";
import { Editor, plantApp } from "./Editor";

const receipt = "views/receipt.ejs";
const show = "views/products/show.ejs";
const edit = "views/products/edit.ejs";
const list = "views/products/list.ejs";
const row = "views/products/row.ejs";
const ini = "application.ini";

let editor: Editor;
/** What other rules say of the fixture is no concern of these tests. */
let known: string[];
beforeAll(async () => {
  editor = await new Editor(plantApp("shop")).start();
  known = await editor.findings(receipt);
});
afterEach(() => editor.closeAll());
afterAll(() => editor.stop());

const added = async (file: string) =>
  (await editor.findings(file)).filter((one) => !known.includes(one));

describe("diagnostics of unsaved text", () => {
  test.each([
    [receipt, "receipt.cents", "receipt.cent", `view-type ${receipt}: cent`],
    [receipt, "<p>", "<p>\r\n😀 é\r\n😀<%= reciept %>", `unsaved-variable ${receipt}: reciept`],
    [receipt, "<p>", '<a href="/gone">', `broken-link ${receipt}: href="/gone"`],
    ["commands/Buy.ts", '"receipt"', '"bill"', `unsaved-variable ${receipt}: receipt`],
    ["commands/Buy.ts", '["POST"]', '["GET"]', expect.stringMatching(`^refused-method ${show}`)],
    [ini, "= Stock", "= Stok", `unknown-command ${ini}: Stok`],
    ["app.ts", '"sign-in"', '"signin"', 'missing-view app.ts: "signin"'],
  ])("%s: %s becomes %j", async (file, old, fresh, finding) => {
    editor.replace(file, old, fresh);
    expect(await added(file)).toContainEqual(finding);
    editor.closeAll();
    expect(await added(file)).toEqual([]);
  });
});

describe("completion", () => {
  const labels = async (file: string, old: string, fresh: string) =>
    (await editor.ask<lsp.CompletionItem[]>("completion", editor.replace(file, old, fresh))).map(
      ({ label }) => label,
    );

  test.each([
    [receipt, "<p>", "<%= ‸ %>", ["receipt", "product", "money", "url"], "products"],
    [receipt, "<p>", "<%= locals.‸", ["receipt", "user"], "url"],
    [row, "<tr>", "<%= it‸ %>", ["item", "products"], "receipt"],
    [list, "<%- include", "<%= pro‸ %><%- include", ["product", "products"], "item"],
    [receipt, "<p>", "😀\r\n😀<%= receipt.‸ %>", ["cents", "at"], "title"],
    [receipt, "<p>", "<% if (receipt.at.‸ %>", ["getFullYear"], "cents"],
    [receipt, "<p>", "<% if (( %><%= money(receipt.‸", ["cents"], "title"],
    [list, "<%- include", "<%= `${[product.ma‸ <%- include", ["maker", "tags"], "at"],
    [receipt, "<p>", '<a href="<%= url("‸', ["ShowProduct", "Buy"], "receipt"],
    [receipt, "<p>", '<%= url("ShowProduct", { ‸ }) %>', ["id"], "receipt"],
    [row, "<tr>", '<%- include("‸") %>', ["tag", "/layout", "/sold-out"], "/sold-out.de"],
    [row, "<tr>", '<%- include("/p‸") %>', ["/products/tag"], "tag"],
    [edit, "<button>", '<input name="‸', ["title", "cents", "remark"], "quantity"],
    [show, "<button", "<input name='q‸'><button", ["quantity", "product"], "title"],
    [edit, "<button>", '<%= form.value("‸") %>', ["title", "featured"], "quantity"],
    [ini, "= Stock", "= ‸", ["Stock", "SignIn"], "int"],
    [ini, "int id", "int ‸", ["id"], "Stock"],
    ["app.ts", '"Stock", json', '"‸", json', ["Stock", "Buy"], "receipt"],
    ["app.ts", '"sign-in"', '"‸"', ["sign-in", "products/list"], "Buy"],
    ["app.ts", 'redirect("SignIn")', 'redirect("EditProduct", { ‸ })', ["id"], "Buy"],
    ["commands/ShowProduct.ts", 'requireInt("id")', 'requireInt("‸")', ["id"], "Buy"],
  ])("%s: in place of %s, %j", async (file, old, fresh, wanted, unwanted) => {
    const offered = await labels(file, old, fresh);
    expect(offered).toEqual(expect.arrayContaining(wanted));
    expect(offered).not.toContain(unwanted);
  });

  test.each(["<p>‸", '<meta name="‸">', "<%# ‸ %>", '<%= "‸" %>'])(
    "offers nothing at %s",
    async (text) => {
      expect(await labels(receipt, "<p>", text)).toEqual([]);
    },
  );

  test("replaces the whole of a path, and leaves no trace in the findings", async () => {
    const at = editor.replace(edit, "/partials/field", "/partials/f‸ield");
    const items = await editor.ask<lsp.CompletionItem[]>("completion", at);
    expect(editor.quote(edit, (items[0]!.textEdit as lsp.TextEdit).range)).toBe(
      `${edit}: /partials/field`,
    );
    expect(await added(edit)).toEqual([]);
  });
});

test.each([
  [show, "<h1><%= pro‸duct", /product: Product[^]*Saved by `ShowProduct`\./],
  [row, "<%= item.ti‸tle", /title: string/],
  [row, "<%= i‸tem.title", /item: Product[^]*Passed at `views\/products\/list.ejs:6`/],
  [receipt, "<% lay‸out", /layout: \(name: string, data\?: object\) => void/],
  ["commands/Stock.ts", '"co‸unt"', /count: number/],
  [
    show,
    '"Edit‸Product"',
    /`\/products\/:id\/edit`[^]*`signedIn`, `hasRole\("staff"\)`[^]*`CMD_SUCCESS` → `redirect ShowProduct`/,
  ],
  [row, "/prod‸ucts/", /Command `ShowProduct`[^]*Methods: GET\n/],
  [ini, "= B‸uy", /Command `Buy`/],
])("hover in %s at %s", async (file, place, text) => {
  const { contents } = await editor.ask<lsp.Hover>("hover", editor.at(file, place));
  expect((contents as lsp.MarkupContent).value).toMatch(text);
});

const placesOf = async (method: string, file: string, place: string) => {
  const params = { ...editor.at(file, place), context: { includeDeclaration: false } };
  const found = await editor.ask<lsp.Location[]>(method, params);
  return found.map(({ uri, range }) => editor.quote(editor.nameOf(uri), range)).sort();
};

test.each([
  [receipt, "rec‸eipt.cents", ["commands/Buy.ts: receipt"]],
  [receipt, "mon‸ey", ["app.ts: money"]],
  [list, "tot‸al", ["commands/ListProducts.ts: total"]],
  ["views/errors/404.ejs", "mon‸ey", ["app.ts: money"]],
  [row, "it‸em.id", [`${list}: item`]],
  [row, "item.ti‸tle", ["domain/Catalogue.ts: title"]],
  [row, "/prod‸ucts/", ["commands/ShowProduct.ts: ShowProduct"]],
  [show, '"B‸uy"', ["commands/Buy.ts: Buy"]],
  [ini, "= Sto‸ck", ["commands/Stock.ts: Stock"]],
  [list, '"r‸ow"', [`${row}: `]],
  [
    "commands/Buy.ts",
    "class B‸uy",
    [`${receipt}: `, "views/sold-out.de.ejs: ", "views/sold-out.ejs: "],
  ],
])("the definition in %s at %s", async (file, place, wanted) => {
  expect(await placesOf("definition", file, place)).toEqual(wanted);
});

test.each([
  [
    "commands/ShowProduct.ts",
    "class Show‸Product",
    [
      ...Array(3).fill("app.ts: ShowProduct"),
      `${ini}: ShowProduct`,
      `${row}: /products/<%= item.id %>`,
      `${show}: `,
    ],
  ],
  ["commands/Buy.ts", '"rec‸eipt"', [`${receipt}: receipt`, `${receipt}: receipt`]],
  ["commands/Stock.ts", '"co‸unt"', ["app.ts: count"]],
])("the references in %s at %s", async (file, place, wanted) => {
  expect(await placesOf("references", file, place)).toEqual(wanted);
});

describe("a quick fix", () => {
  async function fix(file: string, old: string, fresh: string, title: RegExp) {
    const { textDocument, position } = editor.replace(file, old, fresh);
    expect(await added(file)).not.toEqual([]);
    const params = {
      textDocument,
      range: { start: position, end: position },
      context: { diagnostics: [] },
    };
    const actions = await editor.ask<lsp.CodeAction[]>("codeAction", params);
    expect(actions.map((action) => action.title)).toContainEqual(expect.stringMatching(title));
    editor.apply(actions.find((action) => title.test(action.title))!.edit!);
  }

  test.each([
    [receipt, "receipt.cents", "receipt.‸cnets"],
    [receipt, "money(", "‸mony("],
    [show, 'url("Buy")', '‸url("Byu")'],
    [list, '"row"', '‸"rwo"'],
    [row, 'href="/products/', '‸href="/prodcts/'],
    [show, 'name="product"', '‸name="prodcut"'],
    [ini, "= Stock", "= ‸Stok"],
    [ini, "controller = Buy", "‸controler = Buy"],
    ["app.ts", '"products/list"', '‸"products/lsit"'],
    ["app.ts", 'redirect("ListProducts")', 'redirect(‸"ListProduct")'],
  ])("in %s gives back %s", async (file, old, fresh) => {
    const before = editor.textOf(file);
    await fix(file, old, fresh, /^Change to/);
    expect(editor.textOf(file)).toBe(before);
  });

  test.each([
    [receipt, "<p>", '<p>\r\n  <a ‸href="/gone">gone</a>'],
    [receipt, "<p>", "<p><%\n  const sum = receipt.‸sum;\n%>"],
    ["commands/Stock.ts", "    return", '    request.getVar(‸"nothing");\n    return'],
    [ini, "[/buy]", "[/gone]\ncontroller = ‸Gone\n[/buy]"],
  ])("silences a finding in %s", async (file, old, fresh) => {
    await fix(file, old, fresh, /^Silence/);
    expect(await added(file)).toEqual([]);
  });

  test.each([
    [
      list,
      '"row"',
      '‸"summary"',
      "views/products/summary.ejs",
      /^Create views\/products\/summary.ejs/,
    ],
    [
      "commands/ShowProduct.ts",
      "product ? ",
      'product?.id === 0 ? ‸"gone" : product ? ',
      "views/show-product-gone.ejs",
      /^Add a condition/,
    ],
  ])("in %s makes a missing view", async (file, old, fresh, view, title) => {
    await fix(file, old, fresh, title);
    await waitFor(
      "the new view",
      async () => !(await added(file)).some((one) => /^(missing|unhandled)/.test(one)),
    );
    editor.closeAll();
    rmSync(join(editor.root, view));
    await waitFor("its removal", async () => (await added(file)).length === 0);
  });

  test("adds a condition for one of qframe's statuses", async () => {
    await fix(
      "commands/ShowProduct.ts",
      "Command.CMD_NOT_FOUND",
      "‸Command.CMD_ERROR",
      /^Add a condition/,
    );
    expect(editor.textOf("app.ts")).toContain(
      '\n    dispatcher.addCondition("ShowProduct", "products/show", Command.CMD_ERROR);\n',
    );
  });
});
