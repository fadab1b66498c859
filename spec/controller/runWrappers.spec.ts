import { Command, json, provide, type Wrapper } from "qframe";
import { command, startApp, type AppPlan } from "../support/app";
import { waitFor } from "../support/programs";

async function appWith(
  wrappers: Wrapper[],
  run: Parameters<typeof command>[1] = () => {},
  plan: AppPlan = {},
) {
  const steps: string[] = [];
  const guards = [() => steps.push("guard") > 0];
  const app = await startApp({
    ...plan,
    commands: [command("Home", (request) => (steps.push("command"), run(request)), { guards })],
    files: { "public/a.txt": "a", "views/closed.ejs": "Closed, <%= who %>" },
    init(app) {
      for (const wrapper of wrappers) app.addWrapper(wrapper);
      app.addFilter((request) => (steps.push("filter"), request.saveVar("who", "Ann")));
      app.dispatcher.addCondition("Home", json("who"));
      app.dispatcher.addCondition("*", "closed", "closed");
    },
  });
  return { ...app, steps };
}

test("wrappers stand around filters, guards and the command, the first outermost", async () => {
  const around =
    (name: string): Wrapper =>
    async (request, next) => {
      steps.push(`${name} for ${request.getCommand()}`);
      steps.push(`${name} saw ${await next()}`);
      request.saveVar("who", name);
      return "ignored";
    };
  const { send, steps } = await appWith([around("outer"), around("inner")], () => "sold-out");
  expect((await send("/")).text).toBe('{"who":"outer"}');
  expect(steps).toEqual([
    ...["outer for Home", "inner for Home", "filter", "guard", "command"],
    ...["inner saw sold-out", "outer saw sold-out"],
  ]);
});

test("files, and requests that reach no command, pass none", async () => {
  const wrapper = jest.fn((_, next) => next());
  const { send } = await appWith([wrapper]);
  const sent = [send("/a.txt"), send("/nowhere"), send("/", { method: "PUT" })];
  expect((await Promise.all(sent)).map(({ status }) => status)).toEqual([200, 404, 405]);
  expect(wrapper).not.toHaveBeenCalled();
});

describe("a wrapper that does not call next", () => {
  test("refuses with its status: filters run, and nothing else inside it", async () => {
    const seen: unknown[] = [];
    const inner = jest.fn();
    const { send, steps } = await appWith([
      async (_, next) => void seen.push(await next()),
      (request) => (request.setHttpStatus(503), "closed"),
      inner,
    ]);
    expect(await send("/")).toMatchObject({ status: 503, text: "Closed, Ann" });
    expect([steps, seen, inner.mock.calls]).toEqual([["filter"], ["closed"], []]);
  });

  test.each([
    ["slow-down", 403],
    [Command.CMD_NOT_FOUND, 404],
    [Command.CMD_SUCCESS, 403],
  ])("skips the backstop with %p, and gives %d", async (status, code) => {
    const { send } = await appWith([() => status]);
    expect(await send("/")).toMatchObject({ status: code, text: expect.stringContaining("<h1>") });
  });

  test("sets the code and headers of the error page", async () => {
    const { send } = await appWith([
      (request) => (request.setHttpStatus(429), request.setHeader("retry-after", 3), "slow-down"),
    ]);
    const { status, headers } = await send("/");
    expect([status, headers.get("retry-after")]).toEqual([429, "3"]);
  });

  test("and returns no status refuses too, with a coded error in the log", async () => {
    const { send, logs } = await appWith([() => {}]);
    expect((await send("/")).status).toBe(403);
    expect(logs[0].err).toMatchObject({ code: "QF_BAD_STATUS" });
  });
});

test("a provider's refusal in a wrapper holds, even if it is caught", async () => {
  const tenant = provide(() => undefined, "closed");
  const wrappers: Wrapper[] = [
    async (request, next) => (await tenant.get(request), next()),
    async (request, next) => (await tenant.get(request).catch(() => {}), next()),
  ];
  for (const wrapper of wrappers) {
    const { send, steps } = await appWith([wrapper]);
    expect(await send("/")).toMatchObject({ status: 403, text: "Closed, Ann" });
    expect(steps).toEqual(["filter"]);
  }
});

test("next throws what the command threw, and catching that hides nothing", async () => {
  const thrown = new Error("broken");
  let caught: unknown;
  const { send, logs } = await appWith(
    [
      (request, next) => {
        request.setHeader("x-trace", "1");
        return next().catch((error) => ((caught = error), Command.CMD_SUCCESS));
      },
    ],
    () => Promise.reject(thrown),
  );
  const { status, headers } = await send("/");
  expect([status, headers.get("x-trace"), caught]).toEqual([500, "1", thrown]);
  expect(logs.map(({ err }) => err?.message)).toEqual(["broken"]);
});

test("a wrapper that throws after next fails the request", async () => {
  const { send } = await appWith([
    (_, next) => next().then(() => Promise.reject(new Error("no commit"))),
  ]);
  expect((await send("/")).status).toBe(500);
});

test("the response waits for a next that the wrapper did not await", async () => {
  const { send } = await appWith([(_, next) => void next()], async (request) => {
    await new Promise((resolve) => setImmediate(resolve));
    request.saveVar("who", "late");
  });
  expect((await send("/")).text).toBe('{"who":"late"}');
});

test("a second next throws, and the command runs once", async () => {
  const { send, steps, logs } = await appWith([async (_, next) => (await next(), next())]);
  expect((await send("/")).status).toBe(500);
  expect(steps).toEqual(["filter", "guard", "command"]);
  expect(logs[0].err).toMatchObject({ code: "QF_LIFECYCLE" });
});

describe("past the deadline", () => {
  const plan = { settings: { limits: { commandMs: 30 } } };

  test("next throws while the command still runs, and its later failure is logged", async () => {
    let fail!: (error: Error) => void;
    let caught: unknown;
    const { send, logs } = await appWith(
      [(_, next) => next().catch((error) => Promise.reject((caught = error)))],
      () => new Promise((_, reject) => (fail = reject)),
      plan,
    );
    expect((await send("/")).status).toBe(503);
    expect(caught).toMatchObject({ code: "QF_DEADLINE" });
    fail(new Error("late"));
    await waitFor("the late failure", () => logs.some(({ err }) => err?.message === "late"));
    expect(logs.filter(({ level }) => level === "error")).toHaveLength(2);
  });

  test("next starts nothing", async () => {
    let caught: unknown;
    const { send, steps } = await appWith(
      [
        async ({ signal }, next) => {
          await new Promise((resolve) => signal.addEventListener("abort", resolve));
          await next().catch((error) => (caught = error));
        },
      ],
      undefined,
      plan,
    );
    expect((await send("/")).status).toBe(503);
    expect(await waitFor("next", () => caught)).toMatchObject({ code: "QF_DEADLINE" });
    expect(steps).not.toContain("guard");
  });
});
