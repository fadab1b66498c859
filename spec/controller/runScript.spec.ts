import { MemoryStore } from "express-session";
import { Command, json } from "qframe";
import { z } from "zod";
import { command, startApp, type AppPlan } from "../support/app";

const script = (name: string, run?: Parameters<typeof command>[1], statics = {}) =>
  command(name, run, { methods: ["CLI"], ...statics });

const start = (commands: ReturnType<typeof command>[], plan: AppPlan = {}) =>
  startApp({
    ...plan,
    commands: [command("Home"), ...commands],
    init(app) {
      app.dispatcher.addCondition("*", json());
      plan.init?.(app);
    },
  });

test("its parameters are its form, with the types that the schema asks for", async () => {
  const Options = z.object({
    days: z.int(),
    ids: z.array(z.int()),
    dry: z.boolean(),
    since: z.coerce.date(),
    rows: z.array(z.object({ name: z.string() })),
    note: z.string().nullable(),
  });
  let data: unknown;
  const Tidy = script("Tidy", async (request) => {
    ({ data } = await request.requireForm(Options));
    request.setMessage(
      `${request.getMethod()} ${request.getParam("days")} ${request.getParamList("ids")}`,
    );
  });
  const { controller } = await start([Tidy], { settings: { basePath: "/site" } });
  const since = new Date("2031-07-08T12:30:00Z");
  const params = { days: 30, ids: [4, 9], since, rows: [{ name: "a" }, { name: "b" }], note: null };
  expect(await controller.run("tidy", params)).toEqual({
    status: 200,
    message: "CLI 30 4,9",
    errors: {},
  });
  expect(data).toEqual({ ...params, dry: false });
  expect(await controller.run(Tidy, { ...params, days: "soon" })).toEqual({
    status: Command.CMD_ERROR,
    message: "",
    errors: { days: [expect.any(String)] },
  });
});

test("wrappers and its own guards run; filters and package guards do not", async () => {
  const steps: string[] = [];
  const { controller } = await start([], {
    files: {
      "jobs/Tidy.js": `exports.Tidy = class Tidy extends require("qframe").Command {
        static methods = ["CLI"];
        static guards = [(request) => !request.getParam("refuse") || "not-now"];
        doExecute() { return 200; }
      };`,
    },
    init(app) {
      app.commands.addPackage("jobs");
      app.commands.guardPackage("jobs", [() => false]);
      app.addFilter(() => void steps.push("filter"));
      app.addWrapper((_, next) => (steps.push("wrapper"), next()));
    },
  });
  expect((await controller.run("Tidy")).status).toBe(200);
  expect((await controller.run("Tidy", { refuse: true })).status).toBe("not-now");
  expect(steps).toEqual(["wrapper", "wrapper"]);
});

test("it has no deadline, and its session is empty and never saved", async () => {
  const store = new MemoryStore();
  const set = jest.spyOn(store, "set");
  const Slow = script("Slow", async (request) => {
    const session = await request.getSession();
    request.setMessage(String(session.get("runs")));
    session.set("runs", 1);
    await new Promise((resolve) => setTimeout(resolve, 30));
    request.signal.throwIfAborted();
  });
  const { controller } = await start([Slow], {
    settings: { limits: { commandMs: 1 }, session: { store } },
  });
  expect(await controller.run("Slow")).toMatchObject({ status: 200, message: "undefined" });
  expect(set).not.toHaveBeenCalled();
});

test("no request reaches it, whatever its method, nor can a command execute it", async () => {
  const run = jest.fn();
  const Tidy = script("Tidy", run);
  const Caller = command("Caller", (request) => new Tidy().execute(request));
  const { send, post, logs } = await start([Tidy, Caller]);
  for (const method of ["GET", "POST", "CLI"]) {
    expect((await send("/?cmd=Tidy", { method })).status).toBe(404);
  }
  expect((await post("/?cmd=Caller")).status).toBe(500);
  expect(logs[0].err).toMatchObject({ code: "QF_LIFECYCLE" });
  expect(run).not.toHaveBeenCalled();
});

test("run rejects on a throw, for a command that is no script, and after close", async () => {
  const { controller } = await start([script("Fails", () => Promise.reject(new Error("broken")))]);
  await expect(controller.run("Fails")).rejects.toThrow("broken");
  await expect(controller.run("Home")).rejects.toMatchObject({ code: "QF_BAD_COMMAND" });
  await expect(controller.run("Fail")).rejects.toThrow('Did you mean "Fails"?');
  await expect(controller.run("Other")).rejects.toThrow("The scripts are Fails.");
  await controller.close();
  await expect(controller.run("Fails")).rejects.toMatchObject({ code: "QF_LIFECYCLE" });
});

test("the services close only once a running script has ended", async () => {
  const steps: string[] = [];
  const Slow = script("Slow", async () => {
    await new Promise((resolve) => setTimeout(resolve, 20));
    steps.push("script");
  });
  const { controller } = await start([Slow], {
    open: (app) => app.onClose(() => steps.push("closed")),
  });
  await Promise.all([controller.run("Slow"), controller.close()]);
  expect(steps).toEqual(["script", "closed"]);
});

test.each([
  [
    '"CLI" beside another method',
    [command("Tidy", undefined, { methods: ["cli", "POST"] })],
    {},
    /beside/,
  ],
  [
    "a route to a script",
    [script("Tidy")],
    { files: { "application.ini": "[/t]\ncontroller = Tidy" } },
    /no route can/,
  ],
  [
    "a script as the default",
    [script("Tidy")],
    { init: (app) => app.commands.setDefaultCommand("Tidy") },
    /cannot be the default/,
  ],
] as [string, ReturnType<typeof command>[], AppPlan, RegExp][])(
  "%s stops the start",
  async (_, commands, plan, message) => {
    await expect(start(commands, plan)).rejects.toThrow(message);
  },
);

test("requireInt says which flag is wrong, since there is no 404 page to show", async () => {
  const { controller } = await start([script("Close", (request) => request.requireInt("id"))]);
  await expect(controller.run("Close", { id: "x" })).rejects.toThrow(
    "--id must be a whole number.",
  );
});
