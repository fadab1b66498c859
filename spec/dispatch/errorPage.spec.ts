import { Command } from "qframe";
import { command, startApp, type AppPlan } from "../support/app";

const commands = [
  command("Home"),
  command("Forbidden", () => Command.CMD_FORBIDDEN),
  command("Throws", async (request) => {
    await new commands[0]().execute(request);
    throw new Error("<b>hunter2</b>", { cause: new Error("the root cause") });
  }),
  command("Odd", () => Promise.reject(Object.assign(Object.create(null), { reason: "odd" }))),
  command("Hangs", () => new Promise(() => {})),
];

function appWith(plan: AppPlan = {}) {
  return startApp({
    commands,
    init: ({ dispatcher }) => dispatcher.addCondition("Home", "home"),
    ...plan,
    settings: { limits: { bodyBytes: 100, commandMs: 50 } },
    files: { "views/home.ejs": "first\n<%= missing %>", ...plan.files },
  });
}

const form = { "content-type": "application/x-www-form-urlencoded" };
const failures: [number, string, string, RequestInit?][] = [
  [400, "Bad Request", "/100%"],
  [403, "Forbidden", "/?cmd=Forbidden"],
  [404, "Not Found", "/nowhere"],
  [405, "Method Not Allowed", "/", { method: "PUT" }],
  [413, "Payload Too Large", "/", { method: "POST", headers: form, body: "a".repeat(200) }],
  [500, "Internal Server Error", "/?cmd=Throws"],
  [503, "Service Unavailable", "/?cmd=Hangs"],
];

describe.each(failures)("the %d page", (status, title, path, init) => {
  test("is built in, without details", async () => {
    const page = await (await appWith()).send(path, init);
    expect([page.status, page.headers.get("cache-control")]).toEqual([status, "no-store"]);
    expect(page.text).toContain(`<h1>${status} ${title}</h1>`);
    expect(page.text).not.toMatch(/hunter2|\.ts\b|Routes/);
  });

  test("comes from views/errors", async () => {
    const files = { [`views/errors/${status}.ejs`]: "own <%= error.status %> <%= url('Home') %>" };
    const page = await (await appWith({ files })).send(path, init);
    expect(page).toMatchObject({ status, text: `own ${status} /` });
  });

  test("is built in if that view fails", async () => {
    const { send, logs } = await appWith({
      files: { [`views/errors/${status}.ejs`]: "<%= no %>" },
    });
    const page = await send(path, init);
    expect(page).toMatchObject({ status, text: expect.stringContaining(`<h1>${status} `) });
    expect(logs.at(-1)?.message).toBe(`The view errors/${status} failed`);
  });

  test("is JSON for a client that asks for it", async () => {
    const headers = { ...form, accept: "application/json" };
    const page = await (await appWith()).send(path, { ...init, headers });
    expect([page.status, JSON.parse(page.text)]).toEqual([
      status,
      { status, title, detail: expect.any(String), requestId: expect.any(String) },
    ]);
    expect(page.text).not.toContain("hunter2");
  });
});

test.each([
  ["*/*", "text/html"],
  ["text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8", "text/html"],
  ["application/json, text/plain, */*", "application/json"],
  ["Application/JSON", "application/json"],
  ["application/problem+json", "application/json"],
  ["application/json;q=0.5, text/html", "text/html"],
  ["application/json;q=0", "text/html"],
])("Accept: %s gets %s", async (accept, type) => {
  const { headers } = await (await appWith()).send("/nowhere", { headers: { accept } });
  expect([headers.get("content-type"), headers.get("vary")]).toEqual([
    `${type}; charset=utf-8`,
    "Accept",
  ]);
});

test("the 500 page gives the id of its log entry", async () => {
  const { send, logs } = await appWith();
  expect((await send("/?cmd=Throws")).text).toContain(`<code>${logs[0].requestId}</code>`);
});

test("NODE_ENV shows no details", async () => {
  const env = jest.replaceProperty(process, "env", { ...process.env, NODE_ENV: "development" });
  const { text } = await (await appWith()).send("/?cmd=Throws");
  env.restore();
  expect(text).not.toContain("hunter2");
});

describe("in dev", () => {
  const app = appWith({ dev: true, files: { "views/errors/500.ejs": "own" } });

  test("a throw shows its message as text, its cause and the commands", async () => {
    const { text } = await (await app).send("/?cmd=Throws");
    expect(text).toContain("<strong>&lt;b&gt;hunter2&lt;/b&gt;</strong>");
    expect(text).toContain("Caused by Error: the root cause");
    expect(text).toContain("Home: CMD_SUCCESS\nThrows: did not finish");
    expect(text).not.toContain("<b>");
  });

  test("a thrown object shows what it holds", async () => {
    expect((await (await app).send("/?cmd=Odd")).text).toContain("reason: &#39;odd&#39;");
  });

  test("a view's failure shows its line", async () => {
    const { text } = await (await app).send("/");
    expect(text).toContain("<mark>   2 | &lt;%= missing %&gt;</mark>");
  });

  test("JSON has the stack", async () => {
    const page = await (
      await app
    ).send("/?cmd=Throws", { headers: { accept: "application/json" } });
    expect(JSON.parse(page.text).stack).toContain("errorPage.spec.ts");
  });

  test("the 404 page lists the addresses", async () => {
    expect((await (await app).send("/nowhere")).text).toMatch(/\/\?cmd=Throws +Throws/);
  });
});

test.each(["refuses", "throws"])(
  "after a command that %s, no header describes the page that was meant",
  async (end) => {
    const { send } = await startApp({
      commands: [
        command("Export", (request) => {
          request.setHeader("Content-Disposition", "attachment");
          request.setHeader("ETag", '"1"');
          if (end === "throws") throw new Error("Broken");
          return Command.CMD_NOT_FOUND;
        }),
      ],
      init: (app) =>
        app.addFilter((request) => {
          request.setHeader("Content-Type", "text/csv");
          request.setHeader("Cache-Control", "public, max-age=600");
          request.setHeader("Retry-After", 5);
        }),
    });
    const headers = Object.fromEntries((await send("/")).headers);
    expect(headers).toMatchObject({
      "content-type": "text/html; charset=utf-8",
      "cache-control": "no-store",
      "retry-after": "5",
    });
    expect([headers["content-disposition"], headers.etag]).toEqual([undefined, undefined]);
  },
);

test("the built-in page links to the start page under the base path and language", async () => {
  const { send } = await startApp({ settings: { basePath: "/shop", languages: ["en", "de"] } });
  expect((await send("/shop/de/nowhere")).text).toContain('href="/shop/de/"');
});

test.each([
  [undefined, false, "It may be up to 20 MB in all.</p>"],
  [5_000_000, false, "It may be up to 5 MB in all.</p>"],
  [1536, false, "It may be up to 1.5 KB in all.</p>"],
  [undefined, true, "It may be up to 20 MB in all. (limits.uploadBytes)</p>"],
])("a 413 for a limit of %s, with dev %s, says %j", async (uploadBytes, dev, sentence) => {
  const settings = { limits: { uploadBytes } };
  const { post, logs } = await startApp({ dev, settings, commands: [command("Home")] });
  const headers = {
    "content-type": "multipart/form-data; boundary=b",
    "content-length": "99000000",
  };
  expect(await post("/", "--b", headers)).toMatchObject({
    status: 413,
    text: expect.stringContaining(sentence),
  });
  expect(logs).toMatchObject([{ rule: "limits.uploadBytes" }]);
});
