import { readFileSync } from "node:fs";
import { join } from "node:path";
import { createTestClient } from "qframe/testing";
import { checkApp, formatFindings } from "../../framework/analysis";
import { rules } from "../../framework/analysis/Checker";
import { packCases } from "./packCases";
import { check, expectFindings, plant, type Changes, type Expected } from "./plant";

const repository = join(__dirname, "../..");

describe("a correct app", () => {
  test.each(["shop", "guestbook"])("the %s has no finding, not even a note", async (fixture) => {
    expect(await check(fixture)).toEqual([]);
  });

  test.each([
    ["demo", "."],
    ["starter", "framework/cli/templates/starter"],
  ])("the %s has no error or warning", async (_, folder) => {
    const root = join(repository, folder);
    const { default: App } = require(join(root, "app.ts"));
    const findings = await checkApp(new App(), { root, appFile: "app.ts" });
    expect(findings.filter(({ severity }) => severity !== "note")).toEqual([]);
  });

  test("the shop does work", async () => {
    const { make, root } = plant("shop");
    const client = await createTestClient(make(), { root });
    const home = await (await client.get("/sign-in")).submit({ name: "Ann" });
    const product = await home.click("Kettle");
    const saved = await (await product.click("Edit")).submit({ title: "Pot" });
    const pages = [await saved.submit({ quantity: 1 }), await saved.submit({ quantity: 1 })];
    expect(pages.map(({ view }) => view)).toEqual(["receipt", "sold-out"]);
    await client.close();
  });

  test("the guestbook does work", async () => {
    const { make, root } = plant("guestbook");
    const client = await createTestClient(make(), { root });
    const form = await (await client.get("/")).click("Sign the book");
    const entries = await form.submit({ author: "Bo", text: "Hi" });
    const pages = [await entries.click("Archive"), await entries.submit({ term: "Hi" })];
    expect(pages.map(({ text }) => text.includes("Hi, Bo"))).toEqual([true, true]);
    await client.close();
  });
});

test("open() is never called", async () => {
  const open = "this.addService(Book, new Book());";
  expect(await check("guestbook", { "app.js": [[open, `${open} throw new Error();`]] })).toEqual(
    [],
  );
});

test("a command that does not load is reported at its file, and not wherever it is named", async () => {
  const broken = {
    above: 'throw new Error("no settings");',
    route: "[/self]",
  };
  const view = '<a href="/case1">a</a><a href="/?cmd=Case1">b</a><%= url("Case1") %>';
  const findings = await check(undefined, packCases("js", [{ view }, broken], {}));
  expect(findings.filter(({ severity }) => severity !== "note")).toMatchObject([
    { code: "start-up", file: "commands/Case1.js" },
  ]);
});

describe("files as editors save them, and faults beside the twelve", () => {
  const utf16 = Buffer.from("\uFEFF<p>\r\né <%= reason %> <%= gone %>", "utf16le");
  expectFindings(
    "shop",
    {
      "application.ini": [
        ["[/buy]", "[/nobody]\ncontroller = Nobody ; qframe-ignore broken-link\n[/buy]"],
        ["controller = Stock\n", "controller = Stock\n[*]\ncontroller = Stock\n"],
      ],
      "app.ts": [["this.configure({", "this.configure({ langauges: [], "]],
      "commands/Base.ts": `import { Command } from "qframe";
        export abstract class Base extends Command { protected doExecute() { return 200; } }`,
      "views/receipt.ejs": "\uFEFF<p>\r\n\t😀 <%= receipt.cent %>\r\n<a\r\n  href='/about'></a>",
      "views/products/tag.ejs": [["<b>", "<%= tga %><b>"]],
      "views/errors/404.ejs": [
        ["error.detail", "error.message"],
        ["money(100)", "product"],
      ],
    },
    [
      ["unknown-command", "application.ini", "Nobody", "Unknown command"],
      ["start-up", "app.ts", "configure", "langauges"],
      ["abstract-command", "commands/Base.ts", "Base", "?cmd=Base"],
      ["view-type", "views/receipt.ejs", "cent %>", 'Did you mean "cents"?'],
      ["fallback-link", "views/receipt.ejs", "href", "Only [*] takes /about"],
      ["unsaved-variable", "views/products/tag.ejs", "tga", 'Did you mean "tag"?'],
      [
        "view-type",
        "views/errors/404.ejs",
        "message",
        "It has status, title, detail and requestId",
      ],
      ["unsaved-variable", "views/errors/404.ejs", "product", "errors/404 is shown"],
    ],
  );

  test("a view in UTF-16 has the right place and frame", async () => {
    const { make, root, appFile } = plant("guestbook", { "pages/refused.ejs": utf16 });
    const findings = await checkApp(make(), { root, appFile });
    expect(formatFindings(findings, { root })).toBe(
      [
        "pages/refused.ejs:2:21 error unsaved-variable",
        '  "gone" is not saved when Sign returns "spam". Save or pass it, or read it as locals.gone.',
        "  > 2 | é <%= reason %> <%= gone %>",
        "      |                     ^",
        "",
        "1 error.",
      ].join("\n"),
    );
    expect(formatFindings(findings, { root, colour: true })).toContain("\x1b[31merror\x1b[39m");
  });
});

describe("a layout that spoils its body hides nothing in it", () => {
  const link: Changes = { "views/receipt.ejs": [["<p>", '<p><a href="/gone"></a>']] };
  const broken: Expected = ["broken-link", "views/receipt.ejs", "href", "/gone"];
  describe("escaped", () => {
    expectFindings("shop", { ...link, "views/layout.ejs": [["<%- body", "<%= body"]] }, [
      ["escaped-html", "views/layout.ejs", "body %>", "Print it with <%- %>"],
      broken,
    ]);
  });
  describe("left out", () => {
    expectFindings("shop", { ...link, "views/layout.ejs": [["<%- body %>", ""]] }, [
      ["lost-html", "views/layout.ejs", "<!doctype", "Add <%- body %>"],
      broken,
    ]);
  });
});

describe("faults point to where they are written", () => {
  const helper = `const on = (command: string, target: string | object, status?: string | number) =>
      dispatcher.addCondition(command, target as never, status);
    on("Stock", redirect("Buy"), 200);
    on("Stock", redirect("sold-out"), 404);
    dispatcher.addCondition("Stock", "Stock", 403);`;
  expectFindings(
    "shop",
    {
      "app.ts": [['dispatcher.addCondition("Stock", json("count"));', helper]],
      "commands/Stock.ts": [
        [
          "return",
          'request.getVar("cuont");\nreturn request.getPath() ? 403 : request.getIp() ? 404 :',
        ],
      ],
      "commands/Buy.ts": [["product: z.number()", "day: z.date().optional(), product: z.number()"]],
    },
    [
      ["refused-method", "app.ts", 'redirect("Buy")', "takes only POST"],
      ["unknown-command", "app.ts", '"sold-out"), 404', "Unknown command"],
      ["missing-view", "app.ts", '"Stock", 403', "views/Stock.ejs"],
      ["never-saved", "commands/Stock.ts", '"cuont"', 'Did you mean "count"?'],
      ["field-type", "commands/Buy.ts", "day:", "z.coerce.date()"],
    ],
  );
});

test("a guard's status without a condition is one note for all its commands", async () => {
  const findings = await check("shop", {
    "app.ts": [['dispatcher.addCondition("*", redirect("SignIn"), "signed-out");', ""]],
  });
  expect(findings).toEqual([
    expect.objectContaining({
      code: "unhandled-refusal",
      file: "web/visitor.ts",
      message: expect.stringContaining("no condition for Buy, AddProduct and EditProduct"),
    }),
  ]);
});

describe("a base path", () => {
  test("a literal link that lacks it is broken, and url() is not", async () => {
    const findings = await check("shop", {
      "app.ts": [["this.configure({", 'this.configure({ basePath: "/shop",']],
    });
    expect(findings.map(({ source }) => /^\w+="[^<"]*/.exec(source)?.[0])).toEqual([
      'href="/',
      'action="',
      'action="',
      'href="/products/new',
      'href="/products/',
    ]);
    for (const { message } of findings) expect(message).toContain("lacks the base path /shop");
  });
});

describe("a dispatcher with code of its own", () => {
  expectFindings(
    "guestbook",
    {
      "app.js": [
        ["new qframe.StackDispatcher(", "new Mine("],
        [
          "const table",
          'class Mine extends qframe.StackDispatcher { getNext() { return "extra"; } }\nconst table',
        ],
      ],
      "pages/extra.ejs": '<%= anything %><a href="/gone">',
      "pages/welcome.ejs": "",
      "pages/entries.ejs": [['href="?', 'href="/?']],
      "pages/sign.ejs": "",
    },
    [
      ["unchecked", "app.js", "class Mine", "Mine chooses targets"],
      ["unchecked", "pages/extra.ejs", "", "Whether anything shows this view"],
      ["broken-link", "pages/extra.ejs", "href", "/gone"],
      ["unsent-parameter", "actions/Sign.js", '"trap"', "Nothing in the app sends"],
    ],
  );
});

test("no findings read as such", () => {
  expect(formatFindings([], { root: repository })).toBe("No problems found.");
});

test("docs/check.md lists every code with its severity", () => {
  const page = readFileSync(join(repository, "docs/check.md"), "utf8");
  const rows = [...page.matchAll(/^\| `([a-z-]+)` +\| (error|warning|note) /gm)];
  expect(Object.fromEntries(rows.map(([, code, severity]) => [code, severity]))).toEqual(
    Object.fromEntries(rules.map(({ code, severity }) => [code, severity])),
  );
});
