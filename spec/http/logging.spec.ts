import pino from "pino";
import { json, respond, type Settings } from "qframe";
import { command } from "../support/app";
import { waitFor } from "../support/programs";
import { ask, formType, gate, head, openLine, serveApp } from "./sockets";

async function site(settings: Settings = {}) {
  const [entered, held] = [gate(), gate()];
  const app = await serveApp({
    settings,
    files: { "public/a.txt": "Some text" },
    commands: [
      command("Home", (request) => request.saveVar("town", "Malmö")),
      command("Throw", () => Promise.reject(new Error("Broken"))),
      command("Hold", () => (entered.open(), held.opened)),
      command("Stream"),
    ],
    init({ dispatcher }) {
      const start = (stream: ReadableStreamDefaultController) =>
        stream.enqueue(Buffer.from("part"));
      dispatcher.addCondition("*", json("town"));
      dispatcher.addCondition(
        "Stream",
        respond(() => new Response(new ReadableStream({ start }))),
      );
    },
  });
  const entry = (match: object) =>
    waitFor(JSON.stringify(match), () =>
      app.logs.find((each) => expect.objectContaining(match).asymmetricMatch(each)),
    );
  return { ...app, entry, entered, held };
}

describe("the request id", () => {
  const idOf = async (url: string, path: string, given?: string) =>
    (await ask(url, path, { headers: given ? { "x-request-id": given } : {} })).headers[
      "x-request-id"
    ];
  const made = expect.stringMatching(/^[\da-f-]{36}$/);

  test("is new for each page, file and error, and is the one in the log", async () => {
    const { url, logs } = await site();
    const ids = [];
    for (const path of ["/", "/a.txt", "/missing", "/?cmd=Throw"]) ids.push(await idOf(url, path));
    expect([...new Set(ids)]).toEqual([made, made, made, made]);
    expect(logs).toMatchObject([{ requestId: ids[3] }]);
  });

  test("comes from a trusted proxy alone, and only if it is plain and short", async () => {
    const [open, proxied] = await Promise.all([site(), site({ trustProxy: "loopback" })]);
    expect(await idOf(proxied.url, "/", "Root=1-abc")).toBe("Root=1-abc");
    expect(await idOf(open.url, "/", "Root=1-abc")).toEqual(made);
    for (const odd of ["<b>", "a b", "x".repeat(201)])
      expect(await idOf(proxied.url, "/", odd)).toEqual(made);
  });

  test("can be left out", async () => {
    expect(
      await idOf((await site({ headers: { "X-Request-Id": false } })).url, "/"),
    ).toBeUndefined();
  });
});

describe("the access log", () => {
  test("has the client's address, and the size in bytes of a page and of a file", async () => {
    const { url, entry } = await site({ accessLog: true, trustProxy: "loopback" });
    const page = await ask(url, "/", { headers: { "x-forwarded-for": "203.0.113.7" } });
    await ask(url, "/a.txt");
    expect(await entry({ path: "/" })).toMatchObject({
      ip: "203.0.113.7",
      status: 200,
      bytes: page.bytes.length,
    });
    expect(await entry({ path: "/a.txt" })).toMatchObject({
      ip: "127.0.0.1",
      status: 200,
      bytes: 9,
    });
  });

  test("has 499 for a client that left while its command ran", async () => {
    const { url, entry, entered, held } = await site({ accessLog: true });
    const line = await openLine(url);
    line.socket.write(head("GET /?cmd=Hold"));
    await entered.opened;
    line.socket.end();
    await line.closed;
    held.open();
    expect(await entry({ message: "request" })).toMatchObject({
      ip: "127.0.0.1",
      status: 499,
      bytes: 0,
    });
  });

  test("has 499, and what was sent, for a client that left in the middle of a stream", async () => {
    const { url, entry } = await site({ accessLog: true });
    const line = await openLine(url);
    line.socket.write(head("GET /?cmd=Stream"));
    await line.until("part");
    line.socket.destroy();
    expect(await entry({ message: "request" })).toMatchObject({ status: 499, bytes: 4 });
  });
});

test("each rule logs its first refusal at once, and counts the rest", async () => {
  const { url, logs, controller } = await site({ limits: { bodyBytes: 10 } });
  for (let n = 0; n < 5; n++) {
    await ask(url, "/", { headers: { ...formType, origin: "https://other.test" }, body: "a=1" });
    await ask(url, "/", { headers: formType, body: "a=".padEnd(11, "x") });
    await ask(url, "/", { headers: { long: "x".repeat(20_000) } });
  }
  await controller.close();
  const first = { level: "warn", count: 1, ip: "127.0.0.1" };
  expect(logs).toMatchObject([
    { rule: "cross-site", status: 403, path: "/", ...first },
    { rule: "limits.bodyBytes", status: 413, path: "/", ...first },
    { rule: "header-size", status: 431, ...first },
    ...["cross-site", "limits.bodyBytes", "header-size"].map((rule) => ({ rule, count: 4 })),
  ]);
});

test("a pino logger gets a failure with its request and its stack", async () => {
  const lines: string[] = [];
  const { url } = await site({ logger: pino({}, { write: (line) => void lines.push(line) }) });
  const { headers } = await ask(url, "/?cmd=Throw");
  expect(lines.map((line) => JSON.parse(line))).toMatchObject([
    {
      level: 50,
      requestId: headers["x-request-id"],
      err: { stack: expect.stringContaining("Broken") },
    },
  ]);
});
