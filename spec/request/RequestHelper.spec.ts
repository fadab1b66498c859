import { Command, json, type RequestHelper } from "qframe";
import { command } from "../support/app";
import { openClient } from "../testing/openClient";
import { startProbe, type Probe } from "./probe";

class Mailer {}
const mailer = new Mailer();

let probe: Probe;
beforeAll(async () => {
  probe = await startProbe({
    files: { "application.ini": "[/item/:name]\ncontroller = probe" },
    settings: { basePath: "/shop", languages: ["en", "de"] },
    open: (app) => app.addService(Mailer, mailer),
  });
});

const run = <T>(look: (request: RequestHelper) => T, query = "", init?: RequestInit) =>
  probe(look, `/shop/${query}`, init);

async function faultOf(look: (request: RequestHelper) => unknown) {
  expect((await run(look)).status).toBe(500);
  const { code, message } = probe.logs.at(-1)!.err as Error & { code: string };
  return `${code}: ${message}`;
}

test.each([
  ["08", 8],
  ["-3", -3],
  ["-0", 0],
  ["+7+", 7],
  ["9007199254740991", 9007199254740991],
  ...["9007199254740993", "", "1.0", "1e3", "0x1", "1a", "٣"].map((text) => [text, undefined]),
])("getInt and requireInt of %j give %s", async (text, number) => {
  expect((await run((request) => request.getInt("n"), `?n=${text}`)).value).toBe(number);
  const required = await run((request) => request.requireInt("n"), `?n=${text}`);
  expect(required).toMatchObject({ value: number, status: number === undefined ? 404 : 200 });
});

test("it describes the request", async () => {
  const look = (r: RequestHelper) => ({
    command: r.getCommand(),
    method: r.getMethod(),
    path: r.getPath(),
    url: r.getUrl(),
    language: r.getLanguage(),
    header: r.getHeader("X-Own"),
    cookies: [r.getCookie("a"), r.getCookie("b")],
    ip: r.getIp(),
    links: [r.url("Probe", { name: "a b" }), r.url("/site.css")],
  });
  const init = { method: "PUT", headers: { "x-own": "1", cookie: "a=%C3%A5; b=100%" } };
  expect((await run(look, "de/item/%C3%A5/?q=a+b%26", init)).value).toEqual({
    command: "Probe",
    method: "PUT",
    path: "/item/å",
    url: "/shop/de/item/%C3%A5/?q=a+b%26",
    language: "de",
    header: "1",
    cookies: ["å", "100%"],
    ip: "",
    links: ["/shop/de/item/a%20b", "/shop/site.css"],
  });
});

test("without a prefix, the language is the one that the visitor accepts", async () => {
  const init = { headers: { "accept-language": "fr, de-AT;q=0.5" } };
  expect((await run((request) => request.getLanguage(), "", init)).value).toBe("de");
});

test("getUrl never names another host, and getIp believes only a trusted proxy", async () => {
  const Show = command("Show", (r) => r.saveVar("seen", [r.getUrl(), r.getIp()]));
  const seenWith = async (trustProxy: string[]) => {
    const client = await openClient({
      files: { "application.ini": "[*]\ncontroller = Show" },
      commands: [Show],
      settings: { trustProxy },
      init: (app) => app.dispatcher.addCondition(Show, json()),
    });
    const headers = { "x-forwarded-for": "192.0.2.7" };
    return (await client.get("//other.example/", { headers })).vars.seen;
  };
  expect(await seenWith([])).toEqual(["/other.example/", "127.0.0.1"]);
  expect(await seenWith(["loopback"])).toEqual(["/other.example/", "192.0.2.7"]);
});

test("it keeps variables and a message", async () => {
  const { value } = await run((request) => {
    const before = request.getMessage();
    request.saveVar("a", 1);
    request.setMessage("Hi");
    return [
      before,
      request.getMessage(),
      request.getVar("a"),
      request.getVar("b"),
      request.getVars(),
    ];
  });
  expect(value).toEqual(["", "Hi", 1, undefined, { a: 1 }]);
});

test.each("message form language url include layout body locals __append".split(" "))(
  "saveVar refuses %s",
  async (name) => expect(await faultOf((r) => r.saveVar(name, 1))).toMatch(/^QF_RESERVED_NAME/),
);

test("commands are listed as they finish, so the primary one is last", async () => {
  const Inner = command("Inner", () => "sold-out");
  const { value: request } = await run(async (request) => {
    await new Inner().execute(request);
    request.registerCommand(mailer, 7);
    request.getCommandStack().length = 0;
    return request;
  });
  const primary = ["Probe", Command.CMD_SUCCESS];
  expect(request.getCommandStack()).toEqual([["Inner", "sold-out"], ["Mailer", 7], primary]);
  expect(request.getCommandArray()).toEqual(request.getCommandStack());
  expect(request.getPrimaryCommand()).toEqual(primary);
});

test("it sets the code, headers and cookies of the response", async () => {
  const { status, headers } = await run((request) => {
    request.setHttpStatus(201);
    request.setHeader("X-Name", "old");
    request.setHeader("x-name", "å\r\nx: 1");
    request.setCookie("a", "å; b");
    request.setCookie("b", "1", { maxAge: 60, path: "/", httpOnly: false, sameSite: "strict" });
  });
  expect([status, headers.get("x-name")]).toEqual([201, "%C3%A5%0D%0Ax: 1"]);
  expect(headers.getSetCookie()).toEqual([
    "a=%C3%A5%3B%20b; Path=/shop; HttpOnly; SameSite=Lax",
    "b=1; Max-Age=60; Path=/; SameSite=Strict",
  ]);
});

test("getService gives the instance that was added", async () => {
  expect((await run((request) => request.getService(Mailer))).value).toBe(mailer);
});

test.each<[RegExp, (request: RequestHelper) => unknown]>([
  [/^QF_BAD_RESPONSE.*not 99/, (r) => r.setHttpStatus(99)],
  [/^QF_BAD_RESPONSE.*"a b"/, (r) => r.setHeader("a b", 1)],
  [/^QF_BAD_RESPONSE.*"a;"/, (r) => r.setCookie("a;", "")],
  [/^QF_COOKIE_TOO_LARGE/, (r) => r.setCookie("a", "x".repeat(4096))],
  [/^QF_BAD_STATUS: Odd returned 0/, (r) => r.registerCommand("Odd", 0)],
  [/^QF_LIFECYCLE/, (r) => r.getPrimaryCommand()],
  [/^QF_UNKNOWN_SERVICE.*mean "Mailer"/, (r) => r.getService(class Mailr {})],
  [/^QF_UNKNOWN_SERVICE.*loaded twice/, (r) => r.getService(class Mailer {})],
])("misuse is an error: %s", async (pattern, look) => {
  expect(await faultOf(look)).toMatch(pattern);
});

test("log adds the request, and leaves out its query and any secret", async () => {
  probe.logs.length = 0;
  const dsn = "mysql://app:hunter2@db/tasks";
  await run(({ log }) => {
    log.info(`Opened ${dsn}`);
    log.warn({ user: { name: "Ann", password: "hunter2" } }, "Odd");
    log.error(Object.assign(new Error(dsn), { code: "E", sql: "hunter2" }));
  }, "?token=hunter2");
  const context = { requestId: probe.logs[0]!.requestId, method: "GET", path: "/shop/" };
  expect(probe.logs).toMatchObject([
    { ...context, level: "info", message: "Opened mysql://app:[redacted]@db/tasks" },
    { ...context, level: "warn", user: { name: "Ann", password: "[redacted]" } },
    { ...context, level: "error", err: { code: "E" } },
  ]);
  expect(JSON.stringify([probe.logs, probe.logs[2]!.err!.stack])).not.toContain("hunter2");
});

test("log loses nothing that follows the message, as console takes it", async () => {
  probe.logs.length = 0;
  await run(({ log }) => {
    log.error("Cannot pay" as never, new Error("Declined") as never);
    log.info("Paid" as never, "12.50");
  });
  expect(probe.logs).toMatchObject([
    { message: "Cannot pay", err: { message: "Declined" } },
    { message: "Paid", detail: "12.50" },
  ]);
});

test("signal aborts when the client leaves", async () => {
  const client = new AbortController();
  function look({ signal }: RequestHelper) {
    const before = signal.aborted;
    client.abort();
    return [before, signal.aborted];
  }
  expect((await run(look, "", { signal: client.signal })).value).toEqual([false, true]);
});

test("signal aborts when the deadline passes", async () => {
  const hasty = await startProbe({ settings: { limits: { commandMs: 10 } } });
  let signal: AbortSignal | undefined;
  const { status } = await hasty((request) => new Promise(() => ({ signal } = request)));
  expect([status, signal?.reason.name]).toEqual([503, "TimeoutError"]);
});
