import { Command, json, provide, redirectTo, type RequestHelper } from "qframe";
import { command, startApp, type AppPlan } from "../support/app";

/** An app whose one command is `Show`. Its saved `seen` is the response. */
function appWith(show: ReturnType<typeof command>, init?: AppPlan["init"]) {
  return startApp({
    commands: [show],
    init(app) {
      app.dispatcher.addCondition("Show", json("seen"));
      app.dispatcher.addCondition("*", redirectTo("/sign-in"), "signed-out");
      init?.(app);
    },
  });
}

const user = provide((request) => request.getParam("user"), "signed-out");
const ticket = provide(async (request) => (await user.get(request)) === "ann" && { id: 7 });

test("as a guard it passes, and the command gets what was found from the same run", async () => {
  const find = jest.fn(async (request: RequestHelper) => request.getParam("user"));
  const counted = provide(find);
  const { send } = await appWith(
    command(
      "Show",
      async (request) => {
        request.saveVar("seen", await Promise.all([counted.get(request), counted.find(request)]));
      },
      { guards: [counted] },
    ),
  );
  expect((await send("/?user=ann")).text).toBe('{"seen":["ann","ann"]}');
  expect((await send("/?user=bob")).text).toBe('{"seen":["bob","bob"]}');
  expect(find).toHaveBeenCalledTimes(2);
});

test.each([[undefined], [null], [false]])(
  "%p refuses with a 404, and skips the backstop",
  async (value) => {
    const run = jest.fn();
    const { send } = await appWith(command("Show", run, { guards: [provide(() => value)] }));
    expect(await send("/")).toMatchObject({
      status: 404,
      text: expect.stringContaining("Not Found"),
    });
    expect(run).not.toHaveBeenCalled();
  },
);

test.each([[0], [""], [[]]])("%p counts as found", async (value) => {
  const found = provide(() => value);
  const { send } = await appWith(
    command("Show", async (request) => request.saveVar("seen", await found.get(request))),
  );
  expect(JSON.parse((await send("/")).text)).toEqual({ seen: value });
});

test("a refusal of the app's own gives 403, where a plain guard's 404 still does too", async () => {
  for (const guard of [provide(() => undefined, "no-licence"), () => Command.CMD_NOT_FOUND]) {
    const { send } = await appWith(command("Show", undefined, { guards: [guard as never] }));
    expect((await send("/")).status).toBe(403);
  }
});

test("a provider that another asks passes its own refusal on", async () => {
  const { send } = await appWith(command("Show", undefined, { guards: [ticket] }));
  expect((await send("/")).headers.get("location")).toBe("/sign-in");
  expect((await send("/?user=bob")).status).toBe(404);
  expect((await send("/?user=ann")).status).toBe(200);
});

test("a command that catches the refusal still ends with it", async () => {
  const { send } = await appWith(
    command("Show", async (request) => void (await user.get(request).catch(() => {}))),
  );
  expect((await send("/")).status).toBe(303);
});

test("a get that nobody awaits does not bring the process down", async () => {
  const unhandled = jest.fn();
  process.on("unhandledRejection", unhandled);
  const { send } = await appWith(
    command("Show", async (request) => {
      void user.get(request);
      await new Promise((resolve) => setImmediate(resolve));
    }),
  );
  expect((await send("/")).status).toBe(303);
  process.off("unhandledRejection", unhandled);
  expect(unhandled).not.toHaveBeenCalled();
});

describe("find", () => {
  const Guarded = command("Guarded", undefined, { guards: [() => false] });

  test.each([
    ["asks another", ticket],
    ["catches another's refusal", provide((request) => user.get(request).catch(() => "guest"))],
    [
      "asks two at once",
      provide((request) => Promise.all([user.get(request), ticket.get(request)])),
    ],
    ["runs a guarded command", provide((request) => new Guarded().execute(request))],
  ])("in a filter records no refusal of a provider that %s", async (_, provider) => {
    const { send } = await appWith(command("Show"), (app) =>
      app.addFilter(async (request) => {
        request.saveVar("seen", (await provider.find(request)) ?? "nothing");
      }),
    );
    expect(await send("/")).toMatchObject({ status: 200, text: '{"seen":"nothing"}' });
  });

  test("leaves the nested refusal for a later get", async () => {
    const { send } = await appWith(command("Show", undefined, { guards: [ticket] }), (app) =>
      app.addFilter(async (request) => void (await ticket.find(request))),
    );
    expect((await send("/")).headers.get("location")).toBe("/sign-in");
  });

  test("does not swallow the refusal of a get that runs beside it", async () => {
    const slow = provide(() => new Promise((resolve) => setImmediate(resolve, "found")));
    const { send } = await appWith(
      command("Show", async (request) => {
        await Promise.allSettled([slow.find(request), user.get(request)]);
      }),
    );
    expect((await send("/")).status).toBe(303);
  });
});

test("it runs again after the session is regenerated or destroyed, and not after a set", async () => {
  const name = provide(async (request) => (await request.getSession()).get("name"));
  const { send } = await appWith(
    command("Show", async (request) => {
      const session = await request.getSession();
      const seen = [await name.find(request)];
      session.set("name", "ann");
      seen.push(await name.find(request));
      await session.regenerate();
      seen.push(await name.find(request));
      await session.destroy();
      request.saveVar("seen", [...seen, await name.find(request)]);
    }),
  );
  expect((await send("/")).text).toBe('{"seen":[null,null,"ann",null]}');
});

test("what its function throws gives the 500 page", async () => {
  const broken = provide(() => Promise.reject(new Error("no database")));
  const { send, logs } = await appWith(command("Show", undefined, { guards: [broken] }));
  expect((await send("/")).status).toBe(500);
  expect(logs[0].err?.message).toBe("no database");
});

describe("a wrong use gets a coded error:", () => {
  test("a refusing get in a filter", async () => {
    const { send, logs } = await appWith(command("Show"), (app) =>
      app.addFilter(async (request) => void (await user.get(request))),
    );
    expect((await send("/?user=ann")).status).toBe(200);
    expect((await send("/")).status).toBe(500);
    expect(logs[0].err).toMatchObject({ code: "QF_FILTER_RESULT" });
    expect(logs[0].err?.message).toContain("find()");
  });

  test("a refusing get in a target", async () => {
    const { send, logs } = await appWith(command("Show"), (app) =>
      app.dispatcher.addCondition(
        "Show",
        redirectTo(async (request) => `/${await user.get(request)}`),
      ),
    );
    expect((await send("/?user=ann")).headers.get("location")).toBe("/ann");
    expect((await send("/")).status).toBe(500);
    expect(logs[0].err).toMatchObject({ code: "QF_BAD_PROVIDER" });
  });

  test.each(["addFilter", "addWrapper"] as const)("a provider given to %s", async (method) => {
    await expect(appWith(command("Show"), (app) => app[method](user as never))).rejects.toThrow(
      /A provider is not a/,
    );
  });

  test("no request, no function, or no status", () => {
    const coded = expect.objectContaining({ code: "QF_BAD_PROVIDER" });
    expect(() => user.get(undefined as never)).toThrow(coded);
    expect(() => provide("user" as never)).toThrow(coded);
    expect(() => provide(() => 1, "404")).toThrow(coded);
  });
});
