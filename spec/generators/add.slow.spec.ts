import { readFileSync } from "node:fs";
import { usePackage, type Project } from "../cli/project";
import { add, newApp, passOwnSpecs, passTypesAndCheck, snapshotOf, weakenHashes } from "./projects";

jest.setTimeout(300_000);
usePackage();

async function expectRefusal(project: Project, line: string, ...reasons: string[]) {
  const before = snapshotOf(project);
  const { code, stderr } = await project.run("add", ...line.split(" "));
  for (const reason of [...reasons, "Nothing was written."]) expect(stderr).toContain(reason);
  expect(code).toBe(1);
  expect(snapshotOf(project)).toEqual(before);
}

test("--dry-run lists just what a real run changes, and a second run is refused", async () => {
  const project = await newApp();
  const before = snapshotOf(project);
  const listed = [...(await add(project, "accounts --dry-run")).matchAll(/would \w+ +(\S+)/g)];
  expect(snapshotOf(project)).toEqual(before);

  await add(project, "accounts");
  const changed = Object.entries(snapshotOf(project))
    .filter(([name, bytes]) => bytes !== before[name] && bytes !== "a folder")
    .map(([name]) => name.replaceAll("\\", "/"));
  expect(listed.map((match) => match[1]).sort()).toEqual(changed.sort());
  await expectRefusal(project, "accounts", "has accounts already");
  await expectRefusal(project, "resource User name:string", "The table users exists already.");
});

test("each clash is named, and a bad argument or a failed write changes no file", async () => {
  const project = await newApp();
  project.write({
    "views/books/list.ejs": "mine",
    "views/parts/form-field.ejs": "mine",
    "my_commands/ShowBook.ts": project.read("my_commands/Home.ts").replace("Home", "ShowBook"),
    "application.ini": "[/books/:slug]\ncontroller = ShowBook",
  });
  await expectRefusal(
    project,
    "resource Book title:string",
    "views/books/list.ejs exists already.",
    "views/parts/form-field.ejs exists already.",
    "The command ShowBook exists already.",
    "The address /books/new leads to ShowBook already.",
  );
  project.remove("views/parts");
  project.replace("app.ts", '"Home", "home"', '"*", "home", "signed-out"');
  await expectRefusal(project, "accounts", 'The app answers the status "signed-out" already.');
  await expectRefusal(project, "resource Film title:strng", 'Did you mean "string"?');
  await expectRefusal(project, "resource Film title:string --shared", "qframe add accounts");
  project.write({ "views/films": "a file where a folder must go" });
  await expectRefusal(project, "resource Film title:string", "Cannot write views/films/");
});

test("a routes file keeps its encoding and line ends, and its catch-all stays last", async () => {
  const project = await newApp();
  const [start, end] = [
    "; Grüße\r\n[/greet]\r\ncontroller = Greet\r\n",
    "; the rest\r\n[*]\r\ncontroller = Home",
  ];
  project.write({ "application.ini": Buffer.from(start + end, "latin1") });
  await add(project, "resource Person name:string");
  const text = readFileSync(project.path("application.ini"), "latin1");
  expect(text.startsWith(`${start}\r\n[/people]\r\ncontroller = ListPeople\r\n`)).toBe(true);
  expect(text.endsWith(`int id\r\n\r\n${end}`)).toBe(true);
});

test("where app.ts cannot be edited, the lines are printed", async () => {
  const project = await newApp();
  project.write({
    "Base.ts": project.read("app.ts"),
    "app.ts": 'import Base from "./Base";\nexport default class App extends Base {}\n',
    "views/layout.ejs": "<%- body %>",
  });
  const before = project.read("app.ts");
  const printed = await add(project, "resource Book title:string");
  expect(project.read("app.ts")).toBe(before);
  for (const line of [
    'import { addBookConditions } from "./conditions/books";',
    "addBookConditions(dispatcher);",
    "const db = await openDatabase<Tables>(dsn, { migrations });",
    "this.addService(BookFacade, new BookFacade(db));",
    '<a href="<%= url("ListBooks") %>">Books</a>',
  ]) {
    expect(printed).toContain(`\n  ${line}\n`);
  }
});

test("the starter of 0.1 takes accounts, and resources with awkward names", async () => {
  const project = await newApp("0.1");
  await add(project, "accounts");
  weakenHashes(project);
  await add(project, "resource Account order:int form:text:optional message:datetime:optional");
  await add(project, "resource List default:boolean --shared");
  await passTypesAndCheck(project);
  expect(await passOwnSpecs(project)).toBeGreaterThan(22);
});

test("an app with folders, a database and a style of its own keeps them", async () => {
  const project = await newApp("today", { type: "module" });
  for (const name of ["my_commands", "views", "public", "application.ini", "spec/app.spec.ts"]) {
    project.remove(name);
  }
  const config = JSON.parse(project.read("tsconfig.json"));
  Object.assign(config.compilerOptions, { module: "nodenext", verbatimModuleSyntax: true });
  project.write({
    "tsconfig.json": JSON.stringify(config),
    "src/pages/start.ejs": "<p>Hello</p>",
    "src/web/Start.js": `import { Command } from 'qframe';
export class Start extends Command {
\tdoExecute() { return Command.CMD_SUCCESS; }
}\n`,
    "src/db.ts": `import {
\tCamelCasePlugin, // for the old columns
\topenDatabase, type Kysely } from 'qframe/database'; // all of it
type Schema = {
\tvisits: { at: number }; // one a page
};
const steps = {
\t9: { up: (db: Kysely<unknown>) => db.schema.createTable('visits').addColumn('at', 'integer', (c) => c.notNull()).execute() }
};
const dsn = 'sqlite:data/' + (process.env.SHOP ?? 'mine.db');
export const connect = () => openDatabase<Schema>(dsn, { migrations: steps, plugins: [new CamelCasePlugin()] });\n`,
    "app.ts": `\uFEFFimport * as q from 'qframe';
import { connect } from './src/db.js';

export default class Shop extends q.ApplicationResources {
\t#commands = new q.SimpleCommandFactory();
\t#rules = new q.StackDispatcher('src/pages');
\tinit() {
\t\tthis.configure({ basePath: '/shop', publicDir: 'static' });
\t\tthis.#commands.addPackage('src/web');
\t\tthis.#commands.setDefaultCommand('Start');
\t\tthis.#rules.addCondition('Start', 'start'); // the front page
\t}
\toverride async open() {
\t\tconst store = await connect();
\t\tthis.onClose(() => store.destroy());
\t}
\tgetCommandFactory() { return this.#commands; }
\tgetDispatcher() { return this.#rules; }
}\n`.replaceAll("\n", "\r\n"),
  });
  await add(project, "accounts");
  weakenHashes(project);
  await add(project, "resource Book title:string due_date:date");

  const app = project.read("app.ts");
  expect(app).toMatch(/^\uFEFF/);
  expect(app).not.toMatch(/[^\r]\n/);
  expect(app).toContain("// the front page\r\n\t\taddUserConditions(this.#rules);\r\n");
  for (const line of [
    "Plugin, // for the old columns",
    "database'; // all of it",
    "}; // one a page",
  ]) {
    expect(project.read("src/db.ts")).toContain(`${line}\n`);
  }
  expect(app).toContain("import { Users } from './facade/Users.js';");
  expect(project.read("src/web/Start.js")).toContain("\tstatic guards = [anyone];");
  await passTypesAndCheck(project);
  expect(await passOwnSpecs(project)).toBeGreaterThan(12);
  expect(project.has("data")).toBe(false);
});
