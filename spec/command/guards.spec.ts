import { Command, json, redirect, type Guard, type RequestHelper } from "qframe";
import { command, startApp, type PlannedApp } from "../support/app";

const ran: string[] = [];
beforeEach(() => void (ran.length = 0));

const signedIn: Guard = async (request) =>
  request.getHeader("x-user") !== undefined || "signed-out";
const isAdmin: Guard = (request) => request.getHeader("x-user") === "admin";

class Secret extends Command {
  static override guards = [signedIn];
  protected doExecute() {
    ran.push(this.constructor.name);
    return Command.CMD_SUCCESS;
  }
}
class Drops extends Secret {
  static override guards = [];
}
class Admin extends Secret {
  static override guards = [isAdmin];
}
const Open = command("Open", () => void ran.push("Open"));
const Ignores = command("Ignores", async (request) => {
  await new Secret().execute(request);
  ran.push("Ignores");
});
const Outermost = command("Outermost", async (request) => {
  await new Ignores().execute(request);
  ran.push("Outermost");
});
const Catches = command("Catches", async (request) => {
  await new Secret().execute(request).catch(() => {});
  await new Open().execute(request).catch(() => {});
  return Command.CMD_SUCCESS;
});

function guardedApp(more?: (app: PlannedApp) => void) {
  return startApp({
    files: {
      "application.ini": "[/secret]\ncontroller = Secret",
      "views/secret.ejs": "the secret",
      "views/refused.ejs": "refused",
    },
    commands: [Open, Secret, Drops, Admin, Ignores, Outermost, Catches],
    init: (app) => {
      for (const name of ["*", "Secret", "Ignores"]) app.dispatcher.addCondition(name, "secret");
      app.dispatcher.addCondition("Catches", "secret", Command.CMD_SUCCESS);
      app.dispatcher.addStackCondition([["Secret"]], "secret");
      more?.(app);
    },
  });
}

describe.each([
  ["by cmd", "/?cmd=sEcReT"],
  ["by route", "/secret"],
  ["in a subclass that lists no guards", "/?cmd=Drops"],
  ["in a subclass with its own", "/?cmd=Admin"],
  ["under a caller that ignores the result", "/?cmd=Ignores"],
  ["under two such callers", "/?cmd=Outermost"],
  ["under a caller that catches", "/?cmd=Catches"],
])("a guard %s", (_, path) => {
  test("stops all commands, and no backstop or stack condition shows the view", async () => {
    const { send, logs } = await guardedApp();
    const { status, text } = await send(path);
    expect([status, ran, logs]).toEqual([403, [], []]);
    expect(text).toContain("403 Forbidden");
  });

  test("gives its status to the primary command", async () => {
    const { send } = await guardedApp(({ dispatcher }) =>
      dispatcher.addCondition("*", redirect("Open"), "signed-out"),
    );
    const { status, headers } = await send(path);
    expect([status, headers.get("location")]).toEqual([303, "/"]);
  });

  test("lets the right visitor pass", async () => {
    const { send } = await guardedApp();
    expect(await send(path, { headers: { "x-user": "admin" } })).toMatchObject({
      status: 200,
      text: "the secret",
    });
  });
});

test("a subclass's guard runs after its parent's, and a refusal's own view is a 403", async () => {
  const { send } = await guardedApp(({ dispatcher }) =>
    dispatcher.addCondition("Admin", "refused", Command.CMD_FORBIDDEN),
  );
  expect((await send("/?cmd=Admin")).text).toContain("403 Forbidden");
  expect(await send("/?cmd=Admin", { headers: { "x-user": "ann" } })).toMatchObject({
    status: 403,
    text: "refused",
  });
});

function appWithGuard(guard: () => unknown) {
  return startApp({
    files: { "views/ok.ejs": "ok", "views/refused.ejs": "refused" },
    commands: [command("Home", () => void ran.push("Home"), { guards: [guard as Guard] })],
    init: ({ dispatcher }) => {
      dispatcher.addCondition("Home", "ok", Command.CMD_SUCCESS);
      dispatcher.addCondition("Home", "refused", Command.CMD_FORBIDDEN);
    },
  });
}

test.each([[false], [undefined], [null], [1], [200], [404], [""], ["200"], [{ id: 1 }]])(
  "a guard that returns %p refuses with CMD_FORBIDDEN",
  async (verdict) => {
    const { send } = await appWithGuard(() => verdict);
    expect(await send("/")).toMatchObject({ status: 403, text: "refused" });
    expect(ran).toEqual([]);
  },
);

test("a guard that throws is a 500, and its command does not run", async () => {
  const { send } = await appWithGuard(() => Promise.reject(new Error("no database")));
  expect([(await send("/")).status, ran]).toEqual([500, []]);
});

describe("internal", () => {
  class Part extends Command {
    static override internal = true;
    protected doExecute() {
      return Command.CMD_SUCCESS;
    }
  }
  class Heir extends Part {}
  const app = startApp({
    files: { "application.ini": "[/part]\ncontroller = Part", "views/ok.ejs": "ok" },
    commands: [command("Caller", (request) => new Part().execute(request)), Part, Heir],
    init: ({ dispatcher }) => dispatcher.addCondition("*", "ok"),
  });

  test.each([
    ["/?cmd=Part", 404],
    ["/index.php?cmd=part", 404],
    ["/part", 200],
    ["/?cmd=Caller", 200],
    ["/?cmd=Heir", 200],
  ])("%s is %d", async (path, code) => {
    expect((await (await app).send(path)).status).toBe(code);
  });

  test("holds for a cmd in the body", async () => {
    expect((await (await app).post("/", "cmd=Part")).status).toBe(404);
  });
});

describe("filters", () => {
  function filtered(...filters: ((request: RequestHelper) => unknown)[]) {
    const guard: Guard = () => ran.push("guard") > 0;
    return startApp({
      files: { "views/ok.ejs": "<%= user %>", "views/errors/404.ejs": "lost, <%= user %>" },
      commands: [command("Home", (request) => new Open().execute(request), { guards: [guard] })],
      init: (app) => {
        app.dispatcher.addCondition("*", "ok");
        for (const filter of filters) app.addFilter(filter as () => void);
      },
    });
  }
  const loadUser = async (request: RequestHelper) => {
    await new Promise(setImmediate);
    ran.push("first");
    request.saveVar("user", "Ann");
  };

  test("run once, in order, before the guards", async () => {
    const { send } = await filtered(loadUser, () => void ran.push("second"));
    expect((await send("/")).text).toBe("Ann");
    expect(ran).toEqual(["first", "second", "guard", "Open"]);
  });

  test("run before an error page", async () => {
    const { send } = await filtered(loadUser);
    expect(await send("/nowhere")).toMatchObject({ status: 404, text: "lost, Ann" });
  });

  test.each([[false], [true], [null], [403]])("one that returns %p is an error", async (value) => {
    const { send, logs } = await filtered(() => value);
    expect([(await send("/")).status, ran]).toEqual([500, []]);
    expect(logs[0].err).toMatchObject({ code: "QF_FILTER_RESULT" });
  });
});

describe("a rule that would silently not hold", () => {
  class Runs extends Command {
    protected doExecute() {
      ran.push(this.constructor.name);
      return Command.CMD_SUCCESS;
    }
  }
  const appOf = (Slip: typeof Runs) =>
    startApp({
      commands: [Slip, command("Caller", (request) => new Slip().execute(request))],
      init: (app) => app.dispatcher.addCondition("*", json()),
    });
  const withFields = (fields: object) =>
    class Slip extends Runs {
      constructor() {
        super();
        Object.assign(this, fields);
      }
    };

  test.each([
    { guards: [signedIn] },
    { guards: signedIn },
    { methods: ["post"] },
    { internal: true },
  ])("for want of static, as in %p, keeps the command from running", async (fields) => {
    const { send, logs } = await appOf(withFields(fields));
    const statuses = [(await send("/")).status, (await send("/?cmd=Caller")).status];
    expect([statuses, ran]).toEqual([[500, 500], []]);
    expect(logs[0]!.err!.message).toContain(`Write "static ${Object.keys(fields)[0]}"`);
  });

  test.each([{ guard: signedIn }, { guard: [signedIn] }, { method: "POST" }])(
    "for want of an s, as in %p, stops the start",
    async (statics) => {
      const starting = appOf(Object.assign(withFields({}), statics));
      await expect(starting).rejects.toThrow(`Write "static ${Object.keys(statics)[0]}s"`);
    },
  );

  test("is not seen in members that only share the name", async () => {
    class Pay extends withFields({ methods: ["card", "cash"], guards: ["Ann"], internal: {} }) {
      static method = "card";
      static guard() {}
    }
    expect((await (await appOf(Pay)).send("/")).status).toBe(200);
  });
});
