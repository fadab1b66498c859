import { Checker } from "../../framework/analysis";
import { testCases, type Case } from "./cases";
import { plant } from "./plant";

const access = `import { provide, type RequestHelper } from "qframe";
export interface User { id: number; name: string; role: string }
const load = async (id?: string): Promise<User | undefined> => (id ? { id: 1, name: id, role: id } : undefined);
export const user = provide((request) => load(request.getCookie("id")), "signed-out");
export const ticket = provide(async (request) => {
  const { id } = await user.get(request);
  return request.getParam("ticket") ? { title: "Lost", owner: id } : null;
});
export const site = provide((request): { host: string } => JSON.parse(request.getHeader("site") ?? "{}"));
export const admin = async (request: RequestHelper) => (await user.get(request)).role === "admin";
export const hasRole = (role: string) => async (request: RequestHelper) => (await user.get(request)).role === role;`;

const above =
  'import { anyone } from "qframe"; import { admin, site, ticket, user } from "../access";';
const signedOut = '$, "signed-out"';
const signIn = 'redirect("Case0"), "signed-out"';
const unsaved = ["unsaved-variable"];

describe("providers", () => {
  const cases: Record<string, Case> = {
    "the front page": { above, members: "static guards = [anyone];" },
    "guards that a condition chooses": {
      above,
      members: "static guards = process.env.OPEN ? [anyone] : [user];",
      finds: ["unchecked"],
      says: "only its first choice is checked",
    },
    "what get() gives has its type": {
      above,
      run: 'request.saveVar("me", await user.get(request)); return OK;',
      on: ["$", signIn],
      view: "<%= me.name %><%= me.nmae %>",
      finds: ["view-type"],
    },
    "what find() gives may be missing": {
      above,
      run: 'request.saveVar("me", await user.find(request)); return OK;',
      view: "<%= me.name %>",
      finds: ["view-type"],
    },
    "find() gives what the guard has found": {
      above,
      members: "static guards = [user];",
      run: 'request.saveVar("me", await user.find(request)); return OK;',
      on: ["$", signIn],
      view: "<%= me.name %>",
    },
    "a refusal's page lacks what is saved after it": {
      above,
      run: 'await user.get(request); request.saveVar("x", 1); return OK;',
      on: ["$", signedOut],
      view: "<%= x %>",
      finds: unsaved,
    },
    "a refusal that is caught still ends the command": {
      above,
      run: 'try { await user.get(request); } catch {} request.saveVar("x", 1); return OK;',
      on: ["$", signedOut],
      view: "<%= x %>",
      finds: ["unchecked"],
    },
    "a provider refuses with 404, or as the one inside it does": {
      above,
      members: "static guards = [ticket];",
      on: ["$, 200", "$, 404", signIn],
    },
    "find() passes on no refusal": {
      above,
      run: "await ticket.find(request); return OK;",
      on: ["$, 200", signIn],
      finds: ["unused-condition"],
    },
    "a provider that always finds refuses nothing": {
      above,
      members: "static guards = [site];",
      on: ["$, 200", "$, 404"],
      finds: ["unused-condition"],
    },
    "a guard that asks a provider": {
      above,
      members: "static guards = [admin];",
      on: ["$, 200", "$, 403", signIn],
    },
    "a script needs no condition": {
      members: 'static methods = ["CLI"];',
      run: 'await request.requireForm(z.object({ days: z.number() })); return "nothing-to-do";',
      on: [],
      finds: ["unused-view"],
    },
    "a link to a script": {
      siblings: {
        Job: 'export class SelfJob extends Command { static methods = ["CLI"]; doExecute() { return OK; } }',
      },
      view: '<a href="/?cmd=SelfJob">',
      finds: ["broken-link"],
      says: "is a script",
    },
    "a route with a command for each method": {
      members: 'static methods = ["GET"];',
      siblings: {
        Add: `export class SelfAdd extends Command { static methods = ["POST"];
          async doExecute(request: RequestHelper) { await request.requireForm(z.object({ title: z.string() })); return OK; } }`,
      },
      on: ['$); add("SelfAdd", "Self"); add("SelfAdd", redirect("SelfAdd"), 200'],
      view: '<a href="/tasks"></a><form method="post" action="/tasks"><input name="titel"></form><b hx-delete="/tasks">',
      finds: ["unknown-field", "refused-method"],
    },
  };
  const last = `Case${Object.keys(cases).length - 1}`;
  testCases("ts", cases, {
    files: { "access.ts": access },
    routes: `[/tasks]\ncontroller = ${last}, ${last}Add\n`,
  });
});

describe("wrappers", () => {
  const wrappers = [
    `async (request, next) => { request.saveVar("tenant", "a"); try { return await next(); } catch { return "failed"; } finally { request.saveVar("took", 1); } }`,
    `(request, next) => (request.getHeader("closed") ? "closed" : storage.run(1, next))`,
  ];
  const closed = 'redirect("Case0"), "closed"';
  testCases(
    "ts",
    {
      "what they save before and after the command": {
        view: "<%= tenant %><%= took %>",
        on: ["$", '$, "closed"'],
      },
      "a refusal's page has the filters' variables, and none of the command's": {
        run: 'request.saveVar("x", 1); return OK;',
        view: "<%= year %><%= x %>",
        on: ["$", '$, "closed"'],
        finds: unsaved,
        says: '"x" is not always saved when Case1 returns "closed"',
      },
      "the command's status counts once next() is called": {
        on: ["$, 200", '$, "failed"', closed],
        finds: ["unused-condition"],
      },
    },
    {
      imports:
        'import { AsyncLocalStorage } from "node:async_hooks"; const storage = new AsyncLocalStorage();',
      init:
        wrappers.map((wrapper) => `this.addWrapper(${wrapper});`).join(" ") +
        'this.addFilter((request) => request.saveVar("year", 2000));',
    },
  );
});

describe("an app with a guarded package", () => {
  const command = (name: string, members = "", base = "Command") =>
    `import { Command } from "qframe"; import { hasRole, ticket } from "../../access";
    export class ${name} extends ${base} { ${members} doExecute() { return 200; } }`;
  let checker: Checker;
  beforeAll(async () => {
    const { make, ...place } = plant(undefined, {
      "access.ts": access,
      "commands/admin/Users.ts": command(
        "Users",
        'static guards = [ticket, hasRole("owner"), () => true];',
      ),
      "commands/admin/Purge.ts": command("Purge", 'static methods = ["CLI"];'),
      "commands/open/Home.ts": command("Home"),
      "commands/open/Export.ts": `import { Users } from "../admin/Users"; ${command("Export", "", "Users")}`,
      "app.ts": `import * as q from "qframe"; import { admin, user } from "./access";
        export default class App extends q.ApplicationResources {
          commands = new q.SimpleCommandFactory(); dispatcher = new q.SimpleDispatcher();
          getCommandFactory() { return this.commands; } getDispatcher() { return this.dispatcher; }
          init() {
            this.commands.addPackage("commands");
            this.commands.guardPackage("commands/admin", [admin]);
            this.dispatcher.addCondition("*", q.json());
            this.addFilter(async (request) => { if (request.getParam("p")) await user.get(request); });
          }
        }`,
    });
    checker = await Checker.open(make(), place);
  });
  const summaryOf = (name: string) => checker.summary().commands.get(name)!;
  const statusesOf = (name: string) =>
    [...new Set(summaryOf(name).outcomes.map(({ status }) => status))].sort();

  test("each guard has its name and its origin, also in a subclass elsewhere", () => {
    expect(summaryOf("Export").guards).toMatchObject([
      { name: "admin", from: "commands/admin" },
      { name: "ticket", from: "Users" },
      { name: 'hasRole("owner")', from: "Users" },
      { name: expect.stringMatching(/^\(\w+\.[jt]s:\d+\)$/), from: "Users", origin: "inherited" },
    ]);
  });

  test("a command has the statuses of its guards, and no others", () => {
    expect(statusesOf("Users")).toEqual([403, 404, "signed-out"]);
    expect(statusesOf("Home")).toEqual([200]);
  });

  test("a script has no guard of its package", () => {
    expect([summaryOf("Purge").guards, statusesOf("Purge")]).toEqual([[], [200]]);
  });

  test("get() in a filter fails", () => {
    expect(checker.findings().filter(({ severity }) => severity === "error")).toMatchObject([
      { code: "failing-call", file: "app.ts", message: expect.stringContaining("find()") },
    ]);
  });
});
