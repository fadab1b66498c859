import { Controller, json, type ApplicationResources } from "qframe";
import { gate } from "../http/sockets";
import { command, folderWith, memoryLogger, PlannedApp, startApp } from "../support/app";
import type { AppPlan } from "../support/app";

const answering = (plan: AppPlan) =>
  startApp({
    ...plan,
    init(app) {
      app.dispatcher.addCondition("*", json("value"));
      plan.init?.(app);
    },
  });
const coded = (code: string, text = "") => ({ code, message: expect.stringContaining(text) });

describe("create", () => {
  test("calls init(), then waits for open()", async () => {
    const events: string[] = [];
    await startApp({
      init: () => void events.push("init"),
      open: async () => void (await new Promise(setImmediate), events.push("open")),
    });
    expect(events).toEqual(["init", "open"]);
  });

  test("takes an instance once, even from two calls at the same time", async () => {
    const app = new PlannedApp({});
    const options = { root: folderWith() };
    const first = Controller.create(app, options);
    await expect(Controller.create(app, options)).rejects.toMatchObject(coded("QF_LIFECYCLE"));
    await (await first).close();
    await expect(Controller.create(app, options)).rejects.toMatchObject(coded("QF_LIFECYCLE"));
  });

  test.each([
    ["the class", PlannedApp, "new App()"],
    ["nothing", undefined, "new App()"],
    ["an app of another copy", { init() {} }, "second copy"],
    ["an async init()", Object.assign(new PlannedApp({}), { init: async () => {} }), "open()"],
    ["no dispatcher", Object.assign(new PlannedApp({}), { getDispatcher() {} }), "getDispatcher"],
  ])("explains what is wrong with %s", async (_, app, remedy) => {
    await expect(Controller.create(app as ApplicationResources)).rejects.toMatchObject(
      coded("QF_LIFECYCLE", remedy),
    );
  });

  test.each([
    [{ setings: {} }, 'Unknown option "setings". Did you mean "settings"?'],
    [{ basePath: "/shop" }, 'The setting "basePath" goes inside the option "settings".'],
  ])("refuses the options %j", async (options, message) => {
    await expect(
      Controller.create(new PlannedApp({}), { root: folderWith(), ...options }),
    ).rejects.toThrow(message);
  });

  test("lists every problem at once, and opens nothing", async () => {
    const open = jest.fn();
    const error = await startApp({
      files: { "application.ini": "[/a]\ncontroller = Hom" },
      commands: [command("Home")],
      init(app) {
        app.dispatcher.addCondition("Home", "missing");
        app.configure({ accessLog: "yes" as never });
        app.addFilter("name" as never);
      },
      open,
    }).catch((error) => error);
    expect(error).toMatchObject(coded("QF_STARTUP", "4 problems"));
    expect(error.message).toMatch(/application\.ini:2: .*Did you mean "Home"/);
    expect(error.message).toMatch(/Controller\.spec\.ts:\d+: The setting accessLog/);
    expect(open).not.toHaveBeenCalled();
  });

  test("a failed open() runs the callbacks so far, last first, and keeps its own error", async () => {
    const events: string[] = [];
    const { logs, logger } = memoryLogger();
    const failure = new Error("No database");
    const starting = startApp({
      settings: { logger },
      open(app) {
        app.onClose(() => events.push("first"));
        app.onClose(() => Promise.reject(new Error("No cache")));
        app.onClose(() => events.push("last"));
        throw failure;
      },
    });
    await expect(starting).rejects.toBe(failure);
    expect([events, logs]).toMatchObject([["last", "first"], [{ err: { message: "No cache" } }]]);
  });

  test("the wiring cannot change afterwards", async () => {
    let app!: PlannedApp;
    await startApp({ init: (each) => void (app = each) });
    for (const change of [
      () => app.configure({}),
      () => app.addFilter(() => {}),
      () => app.addService(Map, new Map()),
    ]) {
      expect(change).toThrow(expect.objectContaining(coded("QF_FROZEN")));
    }
  });

  test("the library takes no signals", async () => {
    const on = jest.spyOn(process, "on");
    const once = jest.spyOn(process, "once");
    await (await startApp({})).controller.listen({ port: 0 });
    expect([...on.mock.calls, ...once.mock.calls]).toEqual([]);
    jest.restoreAllMocks();
  });
});

describe("close", () => {
  test("waits for a running request, refuses new ones, then runs each callback once", async () => {
    const events: string[] = [];
    const [reached, held] = [gate(), gate()];
    const { controller, send } = await answering({
      commands: [command("Hold", () => (reached.open(), held.opened))],
      open(app) {
        app.onClose(() => events.push("first"));
        app.onClose(async () => (await new Promise(setImmediate), events.push("last")));
      },
    });
    const running = send("/");
    await reached.opened;
    const closing = [controller.close(), controller.close()];
    expect([(await send("/")).status, events]).toEqual([503, []]);
    held.open();
    await Promise.all(closing);
    expect([(await running).status, events]).toEqual([200, ["last", "first"]]);
  });

  test("a body that arrives after limits.shutdownMs runs no command", async () => {
    const run = jest.fn();
    const { controller, send } = await answering({
      commands: [command("Save", run)],
      settings: { limits: { shutdownMs: 1 } },
    });
    const { readable, writable } = new TransformStream();
    const late = send("/", { method: "POST", body: readable, duplex: "half" });
    await controller.close();
    await writable.close();
    expect([(await late).status, run.mock.calls]).toEqual([503, []]);
  });

  test("no filter meets a closed service", async () => {
    const filter = jest.fn();
    const { controller, send } = await startApp({ init: (app) => app.addFilter(filter) });
    await controller.close();
    expect((await send("/missing")).status).toBe(404);
    expect(filter).not.toHaveBeenCalled();
  });

  test("runs every callback, then throws what they threw", async () => {
    const errors = [new Error("a"), new Error("b")];
    const failing = async (errors: Error[]) => {
      const open = (app: PlannedApp) => errors.forEach((e) => app.onClose(() => Promise.reject(e)));
      return (await startApp({ open })).controller.close();
    };
    await expect(failing(errors.slice(0, 1))).rejects.toBe(errors[0]);
    await expect(failing(errors)).rejects.toMatchObject({ errors: errors.toReversed() });
  });
});

describe("services", () => {
  abstract class Clock {
    abstract now(): number;
  }
  const Now = command("Now", (request) =>
    request.saveVar("value", request.getService(Clock).now()),
  );

  test("each app has its own, from init() or open()", async () => {
    const apps = [
      await answering({ commands: [Now], init: (app) => app.addService(Clock, { now: () => 1 }) }),
      await answering({ commands: [Now], open: (app) => app.addService(Clock, { now: () => 2 }) }),
    ];
    const texts = await Promise.all(apps.map(async ({ send }) => (await send("/")).text));
    expect(texts).toEqual(['{"value":1}', '{"value":2}']);
  });

  test("one that nobody added is named, with the remedy", async () => {
    const { send, logs } = await answering({ commands: [Now] });
    expect((await send("/")).status).toBe(500);
    expect(logs).toMatchObject([{ err: coded("QF_UNKNOWN_SERVICE", "addService(Clock") }]);
  });
});
