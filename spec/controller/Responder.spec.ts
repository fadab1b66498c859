import { json, respond, type RequestHelper } from "qframe";
import { gate, head, openLine, serveApp } from "../http/sockets";
import { command, startApp, type AppPlan } from "../support/app";
import { waitFor } from "../support/programs";

type Run = Parameters<typeof command>[1];

/** An app whose one command shows `views/page.ejs`. */
function page(run: Run, plan: AppPlan = {}) {
  return serveApp({
    ...plan,
    files: { "views/page.ejs": "page", ...plan.files },
    commands: [command("Page", run)],
    init(app) {
      app.dispatcher.addCondition("Page", "page");
      plan.init?.(app);
    },
  });
}

const aborted = ({ signal }: RequestHelper) =>
  new Promise<void>((resolve) => signal.addEventListener("abort", () => resolve()));

describe("the order of things", () => {
  test("filters, then guards, then the command", async () => {
    const events: string[] = [];
    const guards = [() => events.push("guard") > 0];
    const { send } = await startApp({
      commands: [command("Page", () => void events.push("command"), { guards })],
      init(app) {
        app.dispatcher.addCondition("Page", json());
        app.addFilter(async () => void (await new Promise(setImmediate), events.push("first")));
        app.addFilter(() => void events.push("second"));
      },
    });
    await send("/");
    expect(events).toEqual(["first", "second", "guard", "command"]);
  });

  test("a filter runs once before an error page, and never for a file", async () => {
    const filter = jest.fn((request: RequestHelper) => request.saveVar("user", "Ada"));
    const { send } = await page(() => Promise.reject(new Error("Broken")), {
      files: { "views/errors/404.ejs": "<%= user %>", "public/a.txt": "" },
      init: (app) => app.addFilter(filter),
    });
    expect((await send("/missing")).text).toBe("Ada");
    await Promise.all([send("/"), send("/a.txt")]);
    expect(filter).toHaveBeenCalledTimes(2);
  });

  test("a filter that returns a value is an error, and the command does not run", async () => {
    const run = jest.fn();
    const { send, logs } = await page(run, {
      init: (app) => app.addFilter((() => false) as never),
    });
    expect((await send("/")).status).toBe(500);
    expect([logs, run.mock.calls]).toMatchObject([[{ err: { code: "QF_FILTER_RESULT" } }], []]);
  });

  test.each([false, true])(
    "a guard's refusal in a filter is an error (caught: %s)",
    async (caught) => {
      const run = jest.fn();
      const Guarded = command("Guarded", run, { guards: [() => "signed-out"] });
      const { send, logs } = await page(run, {
        init: (app) =>
          app.addFilter(async (request) => {
            const running = new Guarded().execute(request);
            await (caught ? running.catch(() => {}) : running);
          }),
      });
      expect((await send("/")).status).toBe(500);
      expect([logs, run.mock.calls]).toMatchObject([[{ err: { code: "QF_FILTER_RESULT" } }], []]);
    },
  );

  test("200 interleaved requests never see each other's variables or message", async () => {
    const all = gate();
    let waiting = 0;
    const { send } = await page(
      async (request) => {
        request.saveVar("n", request.getParam("n"));
        request.setMessage(`m${request.getParam("n")}`);
        if (++waiting === 200) all.open();
        await all.opened;
      },
      { files: { "views/page.ejs": "<%= n %> <%= message %>" } },
    );
    const numbers = [...Array(200).keys()];
    const texts = await Promise.all(numbers.map(async (n) => (await send(`/?n=${n}`)).text));
    expect(texts).toEqual(numbers.map((n) => `${n} m${n}`));
  });
});

describe("errors", () => {
  test.each([new Error("Private"), "Private", undefined, Object.create(null)])(
    "throwing %p is logged once, under the id that the page shows",
    async (thrown) => {
      const { send, logs } = await page(() => Promise.reject(thrown));
      const { status, text } = await send("/?token=Hidden");
      expect([status, logs]).toMatchObject([500, [{ level: "error", command: "Page", path: "/" }]]);
      expect(text).toContain(logs[0]!.requestId);
      expect(text + JSON.stringify({ ...logs[0], err: "" })).not.toMatch(/Private|Hidden/);
    },
  );

  test("an error page keeps a filter's headers, and drops the command's", async () => {
    const { send } = await page(
      (request) => {
        request.setCookie("paid", "yes");
        request.setHttpStatus(201);
        throw new Error("Broken");
      },
      { init: (app) => app.addFilter((request) => request.setHeader("x-filter", "yes")) },
    );
    const { status, headers } = await send("/");
    expect([status, headers.get("x-filter"), headers.getSetCookie()]).toEqual([500, "yes", []]);
  });

  test("an error page keeps the headers of the filters before the one that failed", async () => {
    const { send } = await page(undefined, {
      init(app) {
        app.addFilter((request) => request.setHeader("x-filter", "yes"));
        app.addFilter(() => Promise.reject(new Error("Broken")));
      },
    });
    const { status, headers } = await send("/");
    expect([status, headers.get("x-filter")]).toEqual([500, "yes"]);
  });

  test("an error page does not show the message of a command that then failed", async () => {
    const { send } = await page(
      (request) => {
        request.setMessage("Saved");
        throw new Error("Broken");
      },
      {
        files: { "views/errors/500.ejs": "<%= message %>" },
        init: (app) => app.addFilter((request) => request.setMessage("Closed on Friday")),
      },
    );
    expect((await send("/")).text).toBe("Closed on Friday");
  });

  test("a view that fails halfway sends no half page", async () => {
    const files = { "views/page.ejs": `${"First half ".repeat(20_000)}<%= missing %>` };
    const { url, logs } = await page(undefined, { files });
    const response = await fetch(url);
    expect([response.status, logs.length]).toEqual([500, 1]);
    expect(await response.text()).not.toContain("First half");
  });

  test("a client that leaves aborts the signal, and logs nothing", async () => {
    const reached = gate();
    const { url, logs, controller } = await page(async (request) => {
      reached.open();
      await aborted(request);
      request.signal.throwIfAborted();
    });
    const line = await openLine(url);
    line.socket.write(head("GET /"));
    await reached.opened;
    line.socket.destroy();
    await controller.close();
    expect(logs).toEqual([]);
  });

  test("a request that was answered never aborts", async () => {
    let signal!: AbortSignal;
    const { url, controller } = await page((request) => void (signal = request.signal));
    await (await fetch(url)).text();
    await controller.close();
    expect(signal.aborted).toBe(false);
  });
});

describe("limits.commandMs", () => {
  const settings = { limits: { commandMs: 50 } };

  test("ends in the 503 page and aborts the signal; a late result is harmless", async () => {
    const late = gate();
    let reason: unknown;
    const make = jest.fn(() => new Response());
    const { send, logs } = await page(
      async (request) => {
        await aborted(request);
        reason = request.signal.reason;
        await new Promise(setImmediate);
        request.setHeader("x-late", "yes");
        late.open();
      },
      { settings, init: (app) => app.dispatcher.addCondition("Page", respond(make)) },
    );
    const { status, headers } = await send("/");
    await late.opened.then(() => new Promise(setImmediate));
    expect([status, headers.has("x-late"), make.mock.calls]).toEqual([503, false, []]);
    expect(reason).toMatchObject({ name: "TimeoutError" });
    expect(logs).toMatchObject([{ err: { code: "QF_DEADLINE" } }]);
  });

  test("a late throw is logged", async () => {
    const run: Run = (request) => aborted(request).then(() => Promise.reject(new Error("Late")));
    const { send, logs } = await page(run, { settings });
    expect((await send("/")).status).toBe(503);
    await waitFor("the entry", () => logs.some(({ err }) => err?.message === "Late"));
  });

  test("a late stream is cancelled", async () => {
    const cancelled = gate();
    const target = respond(async (request) => {
      await aborted(request);
      return new Response(new ReadableStream({ cancel: cancelled.open }));
    });
    const init: AppPlan["init"] = (app) => app.dispatcher.addCondition("Page", target);
    expect((await (await page(undefined, { settings, init })).send("/")).status).toBe(503);
    await cancelled.opened;
  });

  test("a stuck filter holds up neither a command's page nor an error page", async () => {
    const { send } = await page(undefined, { settings, init: (app) => app.addFilter(aborted) });
    expect([(await send("/")).status, (await send("/missing")).status]).toEqual([503, 404]);
  });
});

test("the access log has one entry for each request, without its query", async () => {
  const { send, logs } = await page(undefined, { settings: { accessLog: true } });
  await send("/?token=1");
  await send("/missing");
  expect(logs).toMatchObject([
    { method: "GET", path: "/", status: 200, view: "page", commands: ["Page:CMD_SUCCESS"] },
    { path: "/missing", status: 404, ms: expect.any(Number) },
  ]);
});
