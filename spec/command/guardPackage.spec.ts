import { join } from "node:path";
import { anyone, CommandFactory, Controller, json, SimpleCommandFactory, type Guard } from "qframe";
import { command, folderWith, PlannedApp, startApp, type AppPlan } from "../support/app";

const head = `const { Command, anyone } = require("qframe");\n`;
const file = (name: string, parent = "Command", members = "doExecute() { return 200; }") =>
  `${head}exports.${name} = class ${name} extends ${parent} { ${members} };`;

/** Passes unless the query names it, and notes that it ran. */
const guard =
  (name: string): Guard =>
  (request) => {
    request.saveVar("ran", [...(request.getVar<string[]>("ran") ?? []), name]);
    return request.getParam("refuse") !== name;
  };
const [outer, inner] = [guard("outer"), guard("inner")];

const files = {
  "c/Home.js": file("Home"),
  "c/Caller.js": file(
    "Caller",
    "Command",
    `doExecute(r) { return new (require("./admin/steps").Step)().execute(r); }`,
  ),
  "c/Child.js": file("Child", `require("./admin/Users").Users`),
  "c/OfBase.js": file("OfBase", `require("./admin/Base").Base`),
  "c/administration/Notes.js": file("Notes"),
  "c/admin/Base.js": file("Base", "Command", ""),
  "c/admin/Users.js": file("Users"),
  "c/admin/Open.js": file(
    "Open",
    "Command",
    "static guards = [anyone]; doExecute() { return 200; }",
  ),
  "c/admin/steps.js": file("Step"),
  "c/admin/index.js": `exports.Home = require("../Home").Home;`,
  "c/admin/money/Refund.js": file(
    "Refund",
    "Command",
    `static guards = [(r) => (r.getVar("ran").push("own"), true)]; doExecute() { return 200; }`,
  ),
  "c/empty/helpers.js": "exports.format = String;",
  "application.ini": "[/users]\ncontroller = Users",
};

const start = (init: AppPlan["init"], plan: AppPlan = {}) =>
  startApp({
    files,
    ...plan,
    init(app) {
      app.commands.addPackage("c");
      app.dispatcher.addCondition("*", json("ran"));
      init?.(app);
    },
  });

describe("a guarded folder", () => {
  let send: Awaited<ReturnType<typeof start>>["send"];
  beforeAll(async () => {
    ({ send } = await start(({ commands }) => {
      commands.guardPackage("./c/admin/money/", [inner, outer]);
      commands.guardPackage("c/admin", [outer]);
    }));
  });

  test.each([
    ["a command by cmd", "/?cmd=users"],
    ["a command by its route", "/users?"],
    ["a command that says anyone", "/?cmd=open"],
    ["a subclass elsewhere", "/?cmd=child"],
    ["a subclass of a base class", "/?cmd=ofbase"],
    ["a class that only another command runs", "/?cmd=caller"],
  ])("covers %s", async (_, path) => {
    expect((await send(path)).text).toBe('{"ran":["outer"]}');
    expect((await send(`${path}&refuse=outer`)).status).toBe(403);
  });

  test.each([
    ["a command that it only passes on", "home"],
    ["a folder whose name starts alike", "notes"],
  ])("leaves out %s", async (_, name) => {
    expect((await send(`/?cmd=${name}`)).text).toBe("{}");
  });

  test("runs outer folders first, then the command's own guards, each once", async () => {
    expect((await send("/?cmd=refund")).text).toBe('{"ran":["outer","inner","own"]}');
  });
});

async function statusOf(app: PlannedApp, root: string) {
  const controller = await Controller.create(app, { root });
  const { status } = await controller.fetch(new Request("http://app.test/users"));
  await controller.close();
  return status;
}

test("the guards belong to the app, not to the class", async () => {
  const root = folderWith(files);
  const app = (guards: Guard[]) =>
    new PlannedApp({
      init({ commands, dispatcher }) {
        commands.addCommand(require(join(root, "c/admin/Users.js")).Users);
        if (guards.length > 0) commands.guardPackage("c/admin", guards);
        dispatcher.addCondition("*", json());
      },
    });
  expect([await statusOf(app([() => false]), root), await statusOf(app([]), root)]).toEqual([
    403, 200,
  ]);
});

test("a factory behind the app's own keeps its guards, also for a second app", async () => {
  const shared = new SimpleCommandFactory();
  shared.addPackage("c");
  shared.guardPackage("c/admin", [() => false]);
  class Outer extends CommandFactory {
    getCommand = (name: string) => shared.getCommand(name);
    getCommands = () => shared.getCommands();
  }
  const root = folderWith(files);
  for (let i = 0; i < 2; i++) {
    const app = new PlannedApp({ init: ({ dispatcher }) => dispatcher.addCondition("*", json()) });
    app.getCommandFactory = () => new Outer() as never;
    expect(await statusOf(app, root)).toBe(403);
  }
});

test.each([
  ["c/admn", [outer], /c\/admn is not a folder/],
  ["c/empty", [outer], /guards nothing/],
  ["c/admin", outer, /takes a list of guards/],
  ["c/admin", [undefined], /takes a list of guards/],
])("guardPackage(%p, %p) stops the start", async (folder, guards, message) => {
  await expect(start((app) => app.commands.guardPackage(folder, guards as never))).rejects.toThrow(
    message,
  );
});

describe("requireGuards", () => {
  const settings = { requireGuards: true };

  test("lists each command that a request can reach and that has no guard", async () => {
    const error = await startApp({
      settings,
      files: { "application.ini": "[/routed]\ncontroller = Routed" },
      commands: [
        command("Default", undefined, { internal: true }),
        command("ByCmd"),
        command("Routed", undefined, { internal: true }),
        command("Hidden", undefined, { internal: true }),
        command("Script", undefined, { methods: ["CLI"] }),
        command("Public", undefined, { guards: [anyone] }),
      ],
    }).catch((thrown) => thrown);
    expect(error.message.match(/\w+(?= has no guard)/g)).toEqual(["Default", "ByCmd", "Routed"]);
    expect(error.message).toContain("[anyone]");
  });

  test("counts a package's guards", async () => {
    const { send } = await start((app) => app.commands.guardPackage("c", [anyone]), { settings });
    expect((await send("/users")).status).toBe(200);
  });
});
