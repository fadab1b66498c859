import { join } from "node:path";
import { checkout, withoutNodeSqlite } from "../package/packed";
import { Project, usePackage } from "./project";

usePackage();

let project: Project;

beforeAll(async () => {
  project = await Project.starter();
  project.replace(
    "app.ts",
    "  getCommandFactory",
    '  override open() { throw new Error("opened"); }\n  getCommandFactory',
  );
  project.replace(
    "app.ts",
    "    this.commands.addPackage",
    `console.log("noise"); setInterval(() => {}, 1000);
    this.dispatcher.addCondition("*", redirect("Home"), "signed-out");
    this.commands.addPackage`,
  );
  project.replace(
    "my_commands/Greet.ts",
    "export class Greet extends Command {",
    `const signedIn = () => "signed-out";
    export class Greet extends Command {
      static override methods = ["POST"];
      static override guards = [signedIn];`,
  );
});

test("--json lists each address, opens nothing, and is not spoilt by what the app prints", async () => {
  expect(JSON.parse(await project.succeed("routes", "--json"))).toEqual([
    {
      address: "/",
      methods: ["GET", "POST"],
      command: "Home",
      guards: [],
      guardSources: [],
      reads: [],
      writes: [],
      targets: [{ status: "*", target: "view home" }],
    },
    {
      address: "/greet",
      methods: ["POST"],
      command: "Greet",
      guards: ["signedIn"],
      guardSources: [{ name: "signedIn", origin: "own", from: "Greet" }],
      reads: [],
      writes: [],
      targets: [
        { status: "signed-out", target: "redirect Home" },
        { status: "CMD_SUCCESS", target: "redirect Home" },
        { status: "*", target: "view greet" },
      ],
    },
  ]);
});

test("the table has the same", async () => {
  expect(await project.succeed("routes")).toMatch(
    /^\/greet +POST +Greet +signedIn +signed-out -> /m,
  );
});

describe("as an audit of access", () => {
  const command = (members: string, code: string) => `
    const { Command } = require("qframe");
    const { Page, Store, user, hasRole } = require("../../access");
    module.exports = class NAME extends Page {
      ${members}
      async doExecute(request) { const { db } = request.getService(Store); ${code} }
    };`;
  const files = {
    "application.ini": "[/users]\ncontroller = ListUsers, DeleteUser",
    "access.js": `const { Command, provide } = require("qframe");
      const user = provide((request) => request.getHeader("x-user"), "signed-out");
      const hasRole = (role) => (request) => request.getHeader("x-is-" + role) === "yes";
      class Page extends Command { static guards = [user]; }
      class Store { constructor(db) { this.db = db; } }
      module.exports = { Page, Store, user, hasRole };`,
    "commands/admin/ListUsers.js": command(
      'static methods = ["GET"];',
      'await db.selectFrom("users").selectAll().execute(); return "listed";',
    ).replace("NAME", "ListUsers"),
    "commands/admin/DeleteUser.js": command(
      'static guards = [hasRole("owner")];',
      'if (request.getMethod() === "POST") await db.deleteFrom("users").execute(); return Command.CMD_SUCCESS;',
    ).replace("NAME", "DeleteUser"),
    "app.js": `const { ApplicationResources, SimpleCommandFactory, SimpleDispatcher, json } = require("qframe");
      const { hasRole } = require("./access");
      const staff = hasRole("staff");
      module.exports = class App extends ApplicationResources {
        commands = new SimpleCommandFactory();
        dispatcher = new SimpleDispatcher();
        getCommandFactory() { return this.commands; }
        getDispatcher() { return this.dispatcher; }
        init() {
          this.commands.addPackage("commands");
          this.commands.guardPackage("commands/admin", [staff]);
          this.commands.setDefaultCommand("ListUsers");
          for (const status of ["signed-out", "listed", "never", 200]) this.dispatcher.addCondition("*", json(), status);
        }
      };`,
  };

  /** The installed package has no SQLite, so a compiled one comes from the checkout. */
  async function routes(
    args: string[],
    env: object = { NODE_PATH: join(checkout, "node_modules") },
  ) {
    const ended = await new Project(files).launch(["routes", ...args], env).ended;
    expect(ended).toMatchObject({ code: 0 });
    return ended.stdout;
  }

  test("each command of a route has its own methods, guards, tables and statuses", async () => {
    const rows = JSON.parse(await routes(["--json"]));
    const shared = [
      { name: "staff", origin: "package", from: "commands/admin" },
      { name: "user", origin: "inherited", from: "Page" },
    ];
    expect(rows.filter(({ address }: { address: string }) => address === "/users")).toMatchObject([
      {
        command: "ListUsers",
        methods: ["GET"],
        guardSources: shared,
        reads: ["users"],
        writes: [],
        targets: [{ status: "signed-out" }, { status: "listed" }],
      },
      {
        command: "DeleteUser",
        methods: ["POST"],
        guards: ["staff", "user", 'hasRole("owner")'],
        guardSources: [...shared, { origin: "own", from: "DeleteUser" }],
        writes: ["users"],
        targets: [{ status: "signed-out" }, { status: "CMD_SUCCESS" }],
      },
    ]);
  });

  test("guards that a condition chooses are those of the running app", async () => {
    const project = new Project(files);
    const chosen = (first: string) =>
      `process.env.NEVER_SET ? [${first}] : [function open() { return true; }]`;
    project.replace("app.js", "[staff]", chosen("staff"));
    project.replace("commands/admin/DeleteUser.js", '[hasRole("owner")]', "[]");
    const guardsOf = async (name: string) =>
      JSON.parse(await project.succeed("routes", "--json")).find(
        ({ command }: { command: string }) => command === name,
      ).guards;
    expect(await guardsOf("DeleteUser")).toEqual(["open", "(unnamed)"]);

    project.replace("app.js", chosen("staff"), "[staff]");
    project.replace(
      "commands/admin/DeleteUser.js",
      "guards = []",
      `guards = ${chosen('hasRole("owner")')}`,
    );
    expect(await guardsOf("DeleteUser")).toEqual(["(unnamed)", "(unnamed)", "open"]);
  });

  test("without any SQLite the tables are unknown, and not none", async () => {
    const env = { NODE_OPTIONS: withoutNodeSqlite.join(" ") };
    expect(JSON.parse(await routes(["--json"], env))).toContainEqual(
      expect.objectContaining({ command: "DeleteUser", writes: ["(unknown)"] }),
    );
  });

  test("the table shows the tables beside the guards", async () => {
    expect(await routes([])).toMatch(
      /^\/users +POST +DeleteUser +staff \(package commands\/admin\) +users +signed-out.*\n +user \(from Page\) /m,
    );
  });
});
