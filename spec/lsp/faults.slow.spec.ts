import { mkdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type * as lsp from "vscode-languageserver";
import { plant } from "../analysis/plant";
import { plainApp } from "../cli/project";
import { waitFor } from "../support/programs";
import { Editor, plantApp } from "./Editor";

const view = "views/page.ejs";
const files = { ...plainApp({ Home: '"home"' }), [view]: "<%= text.lenght %>" };
const misspelt = `view-type ${view}: lenght`;

const typeIn = async (editor: Editor) =>
  JSON.stringify(await editor.ask<lsp.Hover | null>("hover", editor.at(view, "te‸xt")));
const shows = (editor: Editor, finding: string) =>
  waitFor(finding, () => editor.shown().some((one) => one.startsWith(finding)));

/** This one is started first, because it has to wait for the limit. */
let stuck: Editor;
beforeAll(async () => {
  const blocks = "Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);";
  stuck = await new Editor(plantApp(undefined, { ...files, "commands/Stuck.js": blocks })).start();
});

describe("an app in plain JavaScript, opened through a link", () => {
  let editor: Editor;
  beforeAll(async () => {
    const link = join(plant(undefined).root, "link");
    symlinkSync(plantApp(undefined, files), link, "junction");
    editor = await new Editor(link).start([]);
    await shows(editor, misspelt);
  });
  afterEach(async () => {
    editor.closeAll();
    expect(await editor.findings(view)).toEqual([misspelt]);
  });
  afterAll(async () => expect(await editor.stop()).toBe(0));

  test.each([
    ["is half typed", "commands/Home.js", "return", "if (request.) {", /^Syntax error/],
    [
      "throws in init()",
      "app.js",
      "init() {",
      'init() { throw new Error("Not today");',
      /^Not today/,
    ],
    [
      "loops for ever in init()",
      "app.js",
      "init() {",
      "init() { for (;;);",
      /^init\(\) did not return/,
    ],
    [
      "waits in init()",
      "app.js",
      "init() {",
      "async init() { await new Promise(() => {});",
      /must not be async/,
    ],
  ])("keeps the last good answers while it %s", async (_, file, old, fresh, message) => {
    editor.replace(file, old, fresh);
    expect(await editor.findings(file)).toContain(misspelt);
    expect(editor.diagnostics.get(file)!.diagnostics).toMatchObject([
      { code: "start-up", message: expect.stringMatching(message) },
    ]);
    expect(await typeIn(editor)).toContain("text: string");
  });

  test("has half-typed code completed, which leaves the answers in views as they were", async () => {
    const at = editor.replace("commands/Home.js", "return", 'request.getVar("‸"); if (request.) {');
    expect(await editor.ask("completion", at)).toMatchObject([{ label: "text" }]);
    expect(await typeIn(editor)).toContain("text: string");
  });

  test("may print, and throw later", async () => {
    const noise =
      'console.log("one"); require("fs").writeSync(1, "two"); setTimeout(() => { throw new Error("three"); });';
    editor.replace("app.js", "init() {", `init() { ${noise}`);
    expect(await editor.findings("app.js")).toEqual([misspelt]);
    await waitFor("its output", () => /one\ntwo[^]*three/.test(editor.stderr));
  });

  test("may have a view that does not compile", async () => {
    editor.type(view, "<%= text %><% if (");
    expect(await editor.findings(view)).toEqual([expect.stringMatching(/^view-syntax/)]);
    expect(await typeIn(editor)).toBe("null");
  });

  test("has its places right, although the checker adds types to its code", async () => {
    const [found] = await editor.ask<lsp.Location[]>("definition", editor.at(view, "te‸xt"));
    expect(editor.quote(editor.nameOf(found!.uri), found!.range)).toBe("commands/Home.js: text");
  });

  test("has no command renamed by an editor that cannot rename its file", async () => {
    const params = { ...editor.at("app.js", '"Ho‸me"'), newName: "Start" };
    await expect(editor.ask("rename", params)).rejects.toThrow("Home.js must be renamed too");
  });

  test("may end the process", async () => {
    editor.replace("app.js", "init() {", "init() { process.exit(3);");
    await waitFor("a message", () =>
      editor.messages.some((one) => one.includes("ended with code 3")),
    );
    expect([editor.shown(), await typeIn(editor)]).toEqual([[misspelt], "null"]);
  });
});

test("a folder without an app gets a message, and findings once it has one", async () => {
  const editor = await new Editor(
    plantApp(undefined, { [view]: files[view], "package.json": '{ "type": "module" }' }),
  ).start();
  expect(await typeIn(editor)).toBe("null");
  expect(editor.messages).toEqual([expect.stringContaining("There is no app.ts or app.js")]);

  // Only `import()` can load a module that awaits, and it loads each just once.
  const command = (name: string) => `import { Command } from "qframe";
    const name = await Promise.resolve("home");
    export class ${name} extends Command { doExecute(request) { request.saveVar("text", name); return 200; } }`;
  const app = files["app.js"]!.replace(
    'const q = require("qframe")',
    'import * as q from "qframe"',
  ).replace("module.exports =", "export default");
  mkdirSync(join(editor.root, "commands"));
  writeFileSync(join(editor.root, "commands/Home.js"), command("Home"));
  writeFileSync(join(editor.root, "app.js"), app);
  expect(await editor.findings(view)).toEqual([misspelt]);
  writeFileSync(join(editor.root, "commands/Home.js"), command("Other"));
  await shows(editor, "unknown-command app.js");
  expect(await editor.stop()).toBe(0);
});

test("a module that never finishes loading gets a message, and findings once it is gone", async () => {
  await waitFor("a message", () =>
    stuck.messages.some((one) => one.includes("Stuck.js did not finish")),
  );
  rmSync(join(stuck.root, "commands/Stuck.js"));
  await shows(stuck, misspelt);
  expect(await stuck.stop()).toBe(0);
});
