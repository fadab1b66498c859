import {
  ApplicationResources,
  Command,
  CommandFactory,
  Controller,
  json,
  SimpleCommandFactory,
  SimpleDispatcher,
  type RequestHelper,
} from "qframe";
import { command, folderWith, memoryLogger, startApp } from "../support/app";

async function serve(factory: CommandFactory, files: Record<string, string> = {}) {
  const dispatcher = new SimpleDispatcher();
  dispatcher.addCondition("*", json("said"));
  class App extends ApplicationResources {
    init() {}
    getCommandFactory = () => factory;
    getDispatcher = () => dispatcher;
  }
  const { logs, logger } = memoryLogger();
  const app = await Controller.create(new App(), { root: folderWith(files), settings: { logger } });
  started.push(app);
  const get = async (path: string) => {
    const response = await app.fetch(new Request(`http://app.test${path}`));
    return response.ok ? (await response.json()).said : response.status;
  };
  return { get, logs };
}
const started: Controller[] = [];
afterAll(() => Promise.all(started.map((app) => app.close())));

class Greet extends Command {
  constructor(private readonly greeting: string) {
    super();
  }
  protected doExecute(request: RequestHelper) {
    request.saveVar("said", this.greeting);
    return Command.CMD_SUCCESS;
  }
}

class OwnFactory extends CommandFactory {
  readonly asked: string[] = [];
  getCommand(name: string): Command | undefined {
    this.asked.push(name);
    return new Greet("hello");
  }
  getCommands() {
    return [Greet];
  }
}

test("an app's own factory can give commands arguments, and never sees request text", async () => {
  const factory = new OwnFactory();
  factory.setDefaultCommand("greet");
  const { get } = await serve(factory);
  expect([await get("/"), await get("/?cmd=GREET"), await get("/?cmd=../x")]).toEqual([
    "hello",
    "hello",
    404,
  ]);
  expect(factory.asked).toEqual(["Greet", "Greet"]);
});

test("a factory that makes another class than it lists is an error", async () => {
  const factory = Object.assign(new OwnFactory(), { getCommand: () => new (command("Other"))() });
  const { get, logs } = await serve(factory);
  expect(await get("/?cmd=Greet")).toBe(500);
  expect(logs[0].err).toMatchObject({ code: "QF_BAD_COMMAND" });
});

test("a factory can wrap a SimpleCommandFactory, whose packages are scanned from the root", async () => {
  class Wrapper extends CommandFactory {
    constructor(private readonly inner: SimpleCommandFactory) {
      super();
    }
    getCommand(name: string) {
      return name === "Greet" ? new Greet("wrapped") : this.inner.getCommand(name);
    }
    getCommands() {
      return [...this.inner.getCommands(), Greet];
    }
  }
  const inner = new SimpleCommandFactory();
  inner.addPackage("commands");
  const { get } = await serve(new Wrapper(inner), {
    "commands/Found.js": `exports.Found = class Found extends require("qframe").Command {
      doExecute(request) { request.saveVar("said", "scanned"); return 200; }
    };`,
  });
  expect([await get("/?cmd=found"), await get("/?cmd=Greet")]).toEqual(["scanned", "wrapped"]);
  expect(() => inner.addPackage("more")).toThrow("addPackage() comes too late");
});

test("a SimpleCommandFactory makes a new command for a name in any letter case", () => {
  const factory = new SimpleCommandFactory();
  const Home = command("Home");
  factory.addCommand(Home);
  expect(factory.getCommand("hOME")).toBeInstanceOf(Home);
  expect(factory.getCommand("Home")).not.toBe(factory.getCommand("Home"));
  expect(factory.getCommand("constructor")).toBeUndefined();
});

describe("cmd", () => {
  const app = startApp({
    files: { "Evil.js": "throw new Error('loaded')" },
    commands: [command("Home")],
    init: ({ dispatcher }) => dispatcher.addCondition("*", json()),
  });

  test.each([
    ...["Nope", "../Evil", "./Home", "/Home", "Home.ts", "Home\0", "Home ", "..\\Evil", "node:fs"],
    ...["__proto__", "constructor", "toString", "Command", "*", "<script>x</script>"],
  ])("%j is a 404 that does not repeat it", async (cmd) => {
    const { send, post, logs } = await app;
    const query = `cmd=${encodeURIComponent(cmd)}`;
    const lost = await send("/nowhere");
    for (const page of [await send(`/?${query}`), await post("/index.php", query)]) {
      expect(page).toMatchObject({ status: 404, text: lost.text });
    }
    expect(logs).toEqual([]);
  });
});
