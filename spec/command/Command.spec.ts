import { Command, json, type CommandClass, type RequestHelper, type Status } from "qframe";
import { command, startApp } from "../support/app";
import { waitFor } from "../support/programs";

/** Every status shows the stack of commands, refusals too. */
function appOf(...commands: CommandClass[]) {
  return startApp({
    commands,
    init: ({ dispatcher }) => {
      const getNext = (request: RequestHelper) => {
        request.saveVar("stack", request.getCommandStack());
        return json("stack");
      };
      Object.assign(dispatcher, { getNext });
    },
  });
}
const stackOf = ({ text }: { text: string }) => JSON.parse(text).stack;

describe("statuses", () => {
  test("the constants have the original's values", () => {
    const { CMD_SUCCESS, CMD_UNPROCESSED, CMD_ERROR, CMD_FORBIDDEN, CMD_NOT_FOUND } = Command;
    expect([CMD_SUCCESS, CMD_UNPROCESSED, CMD_ERROR, CMD_FORBIDDEN, CMD_NOT_FOUND]).toEqual([
      200, 400, 500, 403, 404,
    ]);
  });

  function returning(value: unknown) {
    return class Returns extends Command {
      protected doExecute() {
        return value as Status;
      }
    };
  }

  test.each([1, 7000, "sold-out", "überfällig"])("%j is a status", async (status) => {
    const { send } = await appOf(returning(status));
    expect(stackOf(await send("/"))).toEqual([["Returns", status]]);
  });

  test.each([[undefined], [null], [true], [0], [-1], [1.5], [NaN], [""], ["200"], [{}], [[200]]])(
    "returning %p is an error that names the command",
    async (value) => {
      const { send, logs } = await appOf(returning(value));
      expect((await send("/")).status).toBe(500);
      expect(logs[0].err).toMatchObject({ code: "QF_BAD_STATUS" });
      expect(logs[0].err.message).toMatch(/^Returns returned /);
    },
  );

  test.each([
    ["an error", new Error("password=hunter2")],
    ["text", "hunter2"],
    ["a status", 200],
    ["nothing", undefined],
    ["an object without a prototype", Object.create(null)],
  ])("throwing %s is logged, and gets the 500 page without details", async (_, thrown) => {
    const { send, logs } = await appOf(command("Fails", () => Promise.reject(thrown)));
    const { status, text } = await send("/");
    expect(status).toBe(500);
    expect(text).not.toMatch(/hunter2|Fails|\.ts\b/);
    expect(logs).toMatchObject([{ level: "error", command: "Fails" }]);
  });
});

describe("a command that runs others", () => {
  const Inner = command("Inner", () => "inner");

  test("is last on the stack, which is in order of finishing", async () => {
    const Middle = command("Middle", (request) => new Inner().execute(request));
    const Outer = command("Outer", async (request) => void (await new Middle().execute(request)));
    expect(stackOf(await (await appOf(Outer)).send("/"))).toEqual([
      ["Inner", "inner"],
      ["Middle", "inner"],
      ["Outer", 200],
    ]);
  });

  test("may catch what they throw", async () => {
    const Fails = command("Fails", () => Promise.reject(new Error("no")));
    const Outer = command("Outer", (request) => new Fails().execute(request).catch(() => "caught"));
    const { send, logs } = await appOf(Outer);
    expect(stackOf(await send("/"))).toEqual([["Outer", "caught"]]);
    expect(logs).toEqual([]);
  });

  test("that forgets await has their failure logged, and the process lives", async () => {
    let fail!: (error: Error) => void;
    const Late = command("Late", () => new Promise((_, reject) => (fail = reject)));
    const { send, logs } = await appOf(command("Outer", (r) => void new Late().execute(r)));
    expect((await send("/")).status).toBe(200);
    fail(new Error("too late"));
    await waitFor("the log", () => logs.length > 0);
    expect(logs[0].message).toBe("Late failed, and its caller did not wait for it");
  });

  test("may nest 32 deep, and no deeper", async () => {
    const Deep: CommandClass = command("Deep", async (request) => {
      const depth = (request.getVar<number>("depth") ?? 0) + 1;
      request.saveVar("depth", depth);
      await null;
      if (depth < request.requireInt("to")) await new Deep().execute(request);
    });
    const { send, logs } = await appOf(Deep);
    expect(stackOf(await send("/?to=32"))).toHaveLength(32);
    expect((await send("/?to=33")).status).toBe(500);
    expect(logs[0].err).toMatchObject({ code: "QF_NESTING" });
  });

  test("may run 100 side by side, which is not nesting", async () => {
    const Widget = command("Widget", (request) => new Inner().execute(request));
    const Board = command("Board", async (request) => {
      await Promise.all(Array.from({ length: 100 }, () => new Widget().execute(request)));
    });
    expect(stackOf(await (await appOf(Board)).send("/"))).toHaveLength(201);
  });

  test.each([false, true])(
    "is stopped if it runs itself twice at once (waits: %s)",
    async (waits) => {
      const Twice: CommandClass = command("Twice", async (request) => {
        if (waits) await null;
        await Promise.all([new Twice().execute(request), new Twice().execute(request)]);
      });
      const { send, logs } = await appOf(Twice);
      expect((await send("/")).status).toBe(500);
      expect(logs[0].err).toMatchObject({ code: "QF_NESTING" });
    },
  );
});

test("each request gets a new instance", async () => {
  class Counts extends Command {
    private count = 0;
    protected doExecute() {
      return ++this.count;
    }
  }
  const { send } = await appOf(Counts);
  await send("/");
  expect(stackOf(await send("/"))).toEqual([["Counts", 1]]);
});

describe("methods", () => {
  const wrote = jest.fn();
  const Write = command("Write", () => void wrote(), { methods: ["post", "DELETE"] });
  class Heir extends (Write as typeof Command & (new () => Command)) {}
  const Link = command("Link", (request) => new Write().execute(request));
  const app = appOf(command("Home"), Write, Heir as unknown as CommandClass, Link);
  beforeEach(() => wrote.mockClear());

  test.each([
    ["GET", "Home", 200, null],
    ["HEAD", "Home", 200, null],
    ["POST", "Home", 200, null],
    ["PUT", "Home", 405, "GET, HEAD, POST"],
    ["OPTIONS", "Home", 405, "GET, HEAD, POST"],
    ["POST", "Write", 200, null],
    ["DELETE", "Write", 200, null],
    ["GET", "Write", 405, "POST, DELETE"],
    ["HEAD", "Write", 405, "POST, DELETE"],
    ["DELETE", "Heir", 200, null],
    ["GET", "Heir", 405, "POST, DELETE"],
  ])("%s %s is %d", async (method, name, code, allow) => {
    const { status, headers } = await (await app).send(`/?cmd=${name}`, { method });
    expect([status, headers.get("allow")]).toEqual([code, allow]);
  });

  test.each(["GET", "HEAD"])(
    "a %s never runs a command without GET, even from another",
    async (method) => {
      expect((await (await app).send("/?cmd=Link", { method })).status).toBe(405);
      expect(wrote).not.toHaveBeenCalled();
    },
  );

  test("bind only the primary command of a write", async () => {
    const Page = command("Page", undefined, { methods: ["GET"] });
    const Put = command("Put", (request) => new Page().execute(request), { methods: ["PUT"] });
    expect((await (await appOf(Put)).send("/", { method: "PUT" })).status).toBe(200);
  });
});
