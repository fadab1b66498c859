import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import { ts } from "ts-morph";
import { folderWith } from "./support/app";

const root = join(__dirname, "..");
const framework = join(root, "framework");
/** Each may import only itself and those after it. */
const core = [
  "index.ts",
  "controller",
  "dispatch",
  "command",
  "view",
  "request",
  "forms",
  "session",
  "log",
  "routing",
  "http",
  "rules",
  "internal.ts",
  "whenReady.ts",
  "errors.ts",
];
const outer = ["database", "iterators", "testing", "analysis", "lsp", "cli"];

const sourcesIn = (folder: string) =>
  readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(".ts"))
    .map((file) => join(folder, file));
const nameOf = (file: string) => relative(framework, file).replaceAll(sep, "/");
const layerOf = (name: string) => name.split("/")[0];

/** What a file imports, with `import()` and `require` in functions. */
function importsOf(file: string) {
  const found: { target: string; typeOnly: boolean }[] = [];
  const add = (node: ts.Node | undefined, typeOnly = false) => {
    if (node && ts.isStringLiteralLike(node)) found.push({ target: node.text, typeOnly });
  };
  const visit = (node: ts.Node) => {
    if (ts.isImportDeclaration(node)) add(node.moduleSpecifier, node.importClause?.isTypeOnly);
    else if (ts.isExportDeclaration(node)) add(node.moduleSpecifier, node.isTypeOnly);
    else if (ts.isImportTypeNode(node)) add((node.argument as ts.LiteralTypeNode).literal, true);
    else if (ts.isCallExpression(node) && /^(require|import)$/.test(node.expression.getText()))
      add(node.arguments[0]);
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile(file, readFileSync(file, "utf8"), ts.ScriptTarget.Latest, true));
  return found;
}

const files = sourcesIn(framework);
const edges = files.flatMap((file) =>
  importsOf(file).flatMap(({ target, typeOnly }) => {
    const path = resolve(dirname(file), target.replace(/\.js$/, ""));
    const to = [`${path}.ts`, join(path, "index.ts")].find((each) => files.includes(each));
    return target.startsWith(".") && to ? { from: nameOf(file), to: nameOf(to), typeOnly } : [];
  }),
);

test("the imports that these tests follow include lazy ones", () => {
  expect(edges).toContainEqual({
    from: "dispatch/errorPage.ts",
    to: "dispatch/builtInPage.ts",
    typeOnly: false,
  });
});

test("every file is in a known layer", () => {
  expect(files.map(nameOf).filter((name) => ![...core, ...outer].includes(layerOf(name)))).toEqual(
    [],
  );
});

test("the core imports only what stands below it", () => {
  const rank = (name: string) => core.indexOf(layerOf(name));
  expect(edges.filter(({ from, to }) => rank(to) < rank(from))).toEqual([]);
});

describe("the checker", () => {
  /** Each may import only itself and those after it. The files at the top join them. */
  const layers = ["report", "checks", "summaries", "libraries", "interpreter", "domain", "program"];
  const own = files.filter((file) => layerOf(nameOf(file)) === "analysis");
  const folderOf = (name: string) => /^analysis\/([^/]+)\//.exec(name)?.[1];

  test("has only these layers", () => {
    const folders = new Set(own.flatMap((file) => folderOf(nameOf(file)) ?? []));
    expect([...folders].sort()).toEqual(layers.toSorted());
  });

  test("imports only what stands below, in each layer", () => {
    const rank = (name: string) => layers.indexOf(folderOf(name)!);
    const inner = edges.filter(({ from, to }) =>
      [from, to].every((one) => layerOf(one) === "analysis"),
    );
    expect(inner.filter(({ from, to }) => rank(to) < rank(from))).toEqual([]);
  });

  const usersOf = (pattern: RegExp) =>
    own.filter((file) => pattern.test(readFileSync(file, "utf8"))).map(nameOf);

  test("takes the text of a node only to quote it in a message", () => {
    expect(usersOf(/\.get(Full)?Text\(/)).toEqual(["analysis/program/syntax.ts"]);
  });

  test("does not cast its way into the compiler's internals", () => {
    expect(usersOf(/\bas (unknown|any)\b|@ts-(ignore|expect-error)/)).toEqual([]);
  });
});

function cyclesIn(links: { from: string; to: string }[]) {
  const cycles: string[] = [];
  const done = new Set<string>();
  const walk = (node: string, path: string[]) => {
    if (path.includes(node)) cycles.push([...path.slice(path.indexOf(node)), node].join(" > "));
    else if (!done.has(node)) {
      for (const { from, to } of links) if (from === node) walk(to, [...path, node]);
      done.add(node);
    }
  };
  for (const { from } of links) walk(from, []);
  return cycles;
}

test("no files import each other in a cycle, not even for types", () => {
  expect(cyclesIn(edges)).toEqual([]);
  expect(cyclesIn([...edges, { from: "errors.ts", to: "index.ts" }])).not.toEqual([]);
});

test("no folders import each other in a cycle", () => {
  const links = edges.map(({ from, to }) => ({ from: layerOf(from), to: layerOf(to) }));
  expect(cyclesIn(links.filter(({ from, to }) => from !== to))).toEqual([]);
});

test("only the language server knows its protocol", () => {
  const users = files.filter((file) =>
    importsOf(file).some(({ target }) => target.startsWith("vscode-")),
  );
  expect([...new Set(users.map(nameOf).map(layerOf))]).toEqual(["lsp"]);
});

test("the checker takes its compiler from ts-morph, in one place", () => {
  const checker = files.filter((file) => layerOf(nameOf(file)).startsWith("analysis"));
  const compilers = checker.flatMap((file) =>
    importsOf(file)
      .filter(({ target }) => target === "ts-morph" || target === "typescript")
      .map(({ target }) => `${nameOf(file)} ${target}`),
  );
  expect(compilers).toEqual(["analysis/program/compiler.ts ts-morph"]);
});

test("the demo reaches the library only through its entry points", () => {
  const demo = ["my_commands", "facade", "migrations"].flatMap((name) =>
    sourcesIn(join(root, name)),
  );
  const targets = [join(root, "app.ts"), ...demo].flatMap(importsOf).map(({ target }) => target);
  expect(targets).toContain("qframe");
  expect(targets.filter((target) => /(^|\/)(framework|lib)(\/|$)/.test(target))).toEqual([]);
});

test("serving loads no compiler, no tool and no driver", () => {
  const app = folderWith({
    "application.ini": "[/home]\ncontroller = Home",
    "views/main.ejs": "served",
    "main.cjs": `
      const qframe = require(${JSON.stringify(framework)});
      const commands = new qframe.SimpleCommandFactory();
      const dispatcher = new qframe.SimpleDispatcher();
      commands.addCommand(class Home extends qframe.Command { doExecute() { return 200; } });
      dispatcher.addCondition("Home", "main");
      qframe.Controller.create(new (class extends qframe.ApplicationResources {
        init() {}
        getCommandFactory() { return commands; }
        getDispatcher() { return dispatcher; }
      })()).then(async (controller) => {
        const { url } = await controller.listen({ port: 0, host: "127.0.0.1" });
        const text = await (await fetch(url + "/home")).text();
        await (await fetch(url + "/nowhere")).text();
        await controller.close();
        console.log(JSON.stringify({ text, loaded: Object.keys(require.cache) }));
      });`,
  });
  const args = ["--require", require.resolve("tsx/cjs"), "main.cjs"];
  const { text, loaded } = JSON.parse(String(execFileSync(process.execPath, args, { cwd: app })));
  const parts = new Set((loaded as string[]).map((file) => relative(root, file).split(sep)[1]));
  expect([text, parts.has("ejs"), parts.has("controller")]).toEqual(["served", true, true]);
  const heavy = [
    "ts-morph",
    "@ts-morph",
    "typescript",
    "kysely",
    "mysql2",
    "better-sqlite3",
    "zod",
  ];
  expect(
    [...heavy, "commander", "vscode-languageserver", "parse5", "@viz-js", ...outer].filter((name) =>
      parts.has(name),
    ),
  ).toEqual([]);
});
