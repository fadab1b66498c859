import { Agent } from "node:http";
import { json, type Settings } from "qframe";
import { command, startApp } from "../support/app";
import { freePort, waitFor } from "../support/programs";
import { ask, formType, gate, head, openLine, serveApp } from "./sockets";

async function holding(settings?: Settings) {
  const held = gate();
  const seen = { started: 0, events: [] as string[] };
  const app = await serveApp({
    settings,
    files: { "public/large.bin": new Uint8Array(2 ** 25) },
    commands: [
      command("Quick"),
      command("Hold", async () => {
        seen.started++;
        await held.opened;
        seen.events.push("finished");
      }),
    ],
    init: (app) => app.dispatcher.addCondition("*", json()),
    open: (app) => app.onClose(() => seen.events.push("closed")),
  });
  const started = (count: number) => waitFor("the requests", () => seen.started === count);
  return { ...app, ...seen, started, release: held.open };
}

describe("listen", () => {
  const { env } = process;
  afterEach(() => void (process.env = env));
  const controller = async (settings?: Settings) => (await startApp({ settings })).controller;

  test("takes PORT and HOST, and its URL has the base path", async () => {
    const port = await freePort();
    process.env = { ...env, PORT: ` ${port} `, HOST: "localhost" };
    expect(await (await controller({ basePath: "/a" })).listen()).toEqual({
      url: `http://localhost:${port}/a`,
    });
  });

  test("an empty host is loopback, not every interface", async () => {
    process.env = { ...env, HOST: "" };
    const { url } = await (await controller()).listen({ port: 0, host: "" });
    expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/);
  });

  test("a port in use is named, and another can be tried", async () => {
    const port = Number(new URL((await serveApp({})).url).port);
    const second = await controller();
    await expect(second.listen({ port })).rejects.toMatchObject({
      code: "QF_LISTEN",
      message: expect.stringContaining(`Port ${port} on 127.0.0.1 is in use`),
    });
    expect((await ask((await second.listen({ port: 0 })).url, "/")).status).toBe(404);
  });

  test.each([{ port: -1 }, { port: 65536 }, { port: 1.5 }, { port: NaN }, 8080])(
    "%p is refused",
    async (options) => {
      const listening = (await controller()).listen(options as object);
      await expect(listening).rejects.toMatchObject({ code: "QF_LISTEN" });
    },
  );

  test("fails after close(), and when close() overtakes it", async () => {
    const closing = await controller();
    const overtaken = closing.listen({ port: 0 });
    void closing.close();
    await expect(overtaken).rejects.toMatchObject({ code: "QF_LIFECYCLE" });
    await expect(closing.listen({ port: 0 })).rejects.toMatchObject({ code: "QF_LIFECYCLE" });
  });
});

describe("a connection", () => {
  test.each(["", "GET / HTTP/1.1\r\nHost:"])("that stalls after %j is dropped", async (sent) => {
    const line = await openLine((await holding({ limits: { stallMs: 200 } })).url);
    line.socket.write(sent);
    await line.closed;
    expect(line.received).toMatch(/^HTTP\/1.1 408/);
  });

  test("that is kept alive may rest for longer than limits.stallMs", async () => {
    const line = await openLine((await holding({ limits: { stallMs: 400 } })).url);
    line.socket.write(head("GET /"));
    await line.until("200 OK");
    await new Promise((resolve) => setTimeout(resolve, 800));
    line.socket.write(head("GET /missing"));
    await line.until("404 Not Found");
  });

  test("may name the whole URL, as a proxy does", async () => {
    expect((await ask((await holding()).url, "http://app.test?cmd=Quick")).status).toBe(200);
  });
});

describe("close", () => {
  test("finishes running requests, refuses new ones, and closes services last", async () => {
    const { url, controller, events, started, release } = await holding();
    const agent = new Agent({ keepAlive: true });
    const running = Array.from({ length: 50 }, () => ask(url, "/?cmd=Hold", { agent }));
    await started(50);
    const closed = controller.close();
    await waitFor("a refusal", () => ask(url, "/").then(() => false, Boolean));
    release();
    const answers = await Promise.all(running);
    expect(answers).toMatchObject(
      Array(50).fill({ status: 200, headers: { connection: "close" } }),
    );
    await closed;
    expect(events).toEqual([...Array(50).fill("finished"), "closed"]);
  });

  test("does not wait for idle connections, used or not", async () => {
    const { url, controller, logs } = await holding();
    const lines = [await openLine(url), await openLine(url)];
    lines[0]!.socket.write(head("GET /"));
    await lines[0]!.until("200 OK");
    await Promise.all([controller.close(), ...lines.map((line) => line.closed)]);
    expect(logs).toEqual([]);
  });

  test("answers a request that was sent but not yet read", async () => {
    const { url, controller } = await holding();
    const line = await openLine(url);
    line.socket.write(head("GET /"));
    await Promise.all([controller.close(), line.closed]);
    expect(line.received).toMatch(/^HTTP\/1.1 200/);
  });

  test("does not run a pipelined request that it could not answer", async () => {
    const { url, controller, events, started, release } = await holding();
    const line = await openLine(url);
    line.socket.write(head("GET /?cmd=Hold"));
    await started(1);
    const closed = controller.close();
    line.socket.write(`${head("POST /?cmd=Hold", { ...formType, "content-length": 3 })}a=1`);
    setTimeout(release, 200);
    await Promise.all([closed, line.closed]);
    expect(line.received.match(/HTTP\/1.1 \d+/g)).toEqual(["HTTP/1.1 200"]);
    expect(events).toEqual(["finished", "closed"]);
  });

  test("answers one more request on a connection that was kept alive", async () => {
    const { url, controller } = await holding();
    const line = await openLine(url);
    line.socket.write(head("GET /"));
    await line.until("{}");
    line.socket.write(head("GET /missing"));
    await Promise.all([controller.close(), line.closed]);
    expect(line.received).toContain("404 Not Found");
  });

  test("waits for a body that is still arriving, and a download that is still leaving", async () => {
    const { url, controller } = await holding();
    const upload = await openLine(url);
    upload.socket.write(
      head("POST /", { ...formType, "content-length": 3, expect: "100-continue" }),
    );
    await upload.until("100 Continue");
    const download = await fetch(`${url}/large.bin`);
    const closed = controller.close();
    await new Promise((resolve) => setTimeout(resolve, 400));
    upload.socket.write("a=1");
    expect((await download.arrayBuffer()).byteLength).toBe(2 ** 25);
    await Promise.all([upload.until("200 OK"), closed]);
  });

  test("waits for a command whose client has left", async () => {
    const { url, controller, events, started, release } = await holding();
    const line = await openLine(url);
    line.socket.write(head("GET /?cmd=Hold"));
    await started(1);
    line.socket.destroy();
    setTimeout(release, 200);
    await controller.close();
    expect(events).toEqual(["finished", "closed"]);
  });

  test("at limits.shutdownMs, a stuck request gets the 503 page", async () => {
    const { url, controller, events, logs, started } = await holding({
      limits: { shutdownMs: 50 },
    });
    const stuck = ask(url, "/?cmd=Hold");
    await started(1);
    await controller.close();
    expect([(await stuck).status, events]).toEqual([503, ["closed"]]);
    expect(logs.at(-1)?.err?.message).toBe(
      "Hold was still running at shutdown (limits.shutdownMs).",
    );
  });
});
