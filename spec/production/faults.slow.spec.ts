import { once } from "node:events";
import {
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import { Agent } from "node:http";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { ask, formType, head, openLine } from "../http/sockets";
import { folderWith } from "../support/app";
import { describeWith, waitFor } from "../support/programs";
import { entriesOf, serveFixture, type Served } from "./servers";

const describeCapped = describeWith(["prlimit"], "util-linux");
/** So long that a test which waits for it fails by its own time limit. */
const never = 1e9;
const uploadType = { "content-type": "multipart/form-data; boundary=b" };
const uploadStart = '--b\r\nContent-Disposition: form-data; name="file"; filename="a"\r\n\r\nabc';
const uploadEnd = "\r\n--b--\r\n";

const valueOf = async (url: string, query: string) =>
  JSON.parse((await ask(url, `/?cmd=${query}`)).text).value;
const logged = (server: Served, match: object) =>
  waitFor(JSON.stringify(match), () =>
    entriesOf(server).find((entry) => expect.objectContaining(match).asymmetricMatch(entry)),
  );

/** Holds the server's event loop while `work` runs. */
async function whileBlocked(server: Served & { folder: string }, work: () => Promise<unknown>) {
  const flag = join(server.folder, "blocking");
  const answer = ask(server.url, "/?cmd=Block");
  await waitFor("the block", () => existsSync(flag));
  await work();
  rmSync(flag);
  await answer;
}

describeCapped("a log on a full disk", () => {
  test("stops nothing, and says what it lost once there is room", async () => {
    const logFile = join(folderWith(), "log");
    const server = await serveFixture({}, { logFile, caps: ["--fsize=65536"] });
    await ask(server.url, "/?cmd=Log&kB=70");
    for (let i = 0; i < 2; i++) expect((await ask(server.url, "/?cmd=Throw")).status).toBe(500);
    expect((await ask(server.url, "/")).status).toBe(200);
    await logged(server, { msg: expect.stringMatching(/losing entries.*EFBIG/) });

    truncateSync(logFile);
    await ask(server.url, "/?cmd=Log&kB=1");
    const [notice, next] = entriesOf({ lines: readFileSync(logFile, "utf8").split("\n") });
    expect([notice.lost > 4, next.path]).toEqual([true, "/"]);
    await ask(server.url, "/?cmd=Log&kB=70");
    expect(await server.stop()).toBe(0);
  });
});

describe("a log that nothing reads", () => {
  async function unread() {
    const server = await serveFixture();
    server.child.stdout!.pause();
    for (let n = 0; n < 10; n++) await ask(server.url, "/?cmd=Log&kB=1000");
    return server;
  }

  test("takes bounded memory, and counts what it drops", async () => {
    const server = await unread();
    const held = async () => (await valueOf(server.url, "Stats&collect=1")).heapUsed;
    const before = await held();
    for (let n = 0; n < 10; n++) await ask(server.url, "/?cmd=Log&kB=1000");
    expect((await held()) - before).toBeLessThan(5e6);
    server.child.stdout!.resume();
    const { lost } = await logged(server, { msg: "Entries of the log were lost" });
    expect(lost + entriesOf(server).filter(({ level }) => level === 30).length).toBe(20_000);
  });

  test("does not keep the process from its exit", async () => {
    const { child } = await unread();
    child.kill();
    expect(await once(child, "exit")).toEqual([0, null]);
  });

  test("because its reader has gone stops nothing", async () => {
    const server = await serveFixture();
    server.child.stdout!.destroy();
    for (let i = 0; i < 2; i++) expect((await ask(server.url, "/?cmd=Throw")).status).toBe(500);
    expect(await server.stop()).toBe(0);
  });
});

test("a listener of exit that never returns does not keep the process alive", async () => {
  expect(await (await serveFixture({}, { env: { STUCK_AT_EXIT: "1" } })).stop()).toBe(0);
});

describeCapped("with 64 file descriptors and 100 idle connections", () => {
  test("the first file, session, upload and throw all work, and the surplus gets 503", async () => {
    const server = await serveFixture({}, { caps: ["--nofile=64"] });
    const { url } = server;
    const agent = new Agent({ keepAlive: true, maxSockets: 1 });
    await ask(url, "/", { agent });
    const idle = await Promise.all(Array.from({ length: 100 }, () => openLine(url)));
    await Promise.race(idle.slice(-1).map((line) => line.closed));

    const answers = [
      await ask(url, "/a.txt", { agent }),
      await ask(url, "/?cmd=Save", { agent, headers: formType, body: "name=Ada" }),
      await ask(url, "/?cmd=Upload", { agent, headers: uploadType, body: uploadStart + uploadEnd }),
      await ask(url, "/?cmd=Throw", { agent }),
    ];
    expect(answers.map(({ status }) => status)).toEqual([200, 303, 200, 500]);
    expect(idle.at(-1)!.received).toMatch(/^HTTP\/1.1 503 [^]*Retry-After: 2/);
    await logged(server, { rule: "open-files" });
    for (const { socket } of idle) socket.destroy();
    await waitFor("room", async () => (await ask(url, "/")).status === 200);
    expect(await server.stop()).toBe(0);
  });
});

describe("a stop", () => {
  async function withEvents(env = {}) {
    const server = await serveFixture({ limits: { shutdownMs: never } }, { env });
    const events = await openLine(server.url);
    events.socket.write(head("GET /?cmd=Events"));
    await events.until("data: hello");
    return { server, events };
  }

  test("ends streams of events cleanly, and does not wait for them", async () => {
    const { server, events } = await withEvents();
    expect(await server.stop()).toBe(0);
    await events.closed;
    expect(events.received).toMatch(/\r\n0\r\n\r\n$/);
    expect(entriesOf(server)).toMatchObject([{ msg: "Stopping" }, { streams: 1 }]);
  });

  test("follows a forgotten promise that rejects, and the log names its request", async () => {
    const { server } = await withEvents();
    const { headers } = await ask(server.url, "/?cmd=Forget");
    expect(await server.exited).toBe(1);
    const requestId = headers["x-request-id"];
    expect(entriesOf(server)[0]).toMatchObject({
      requestId,
      path: "/",
      err: { message: "Forgotten" },
    });
  });

  test("after an uncaught error waits only briefly, and can name the request without a database", async () => {
    const { server } = await withEvents({ NO_DATABASE: "1" });
    const stuck = ask(server.url, "/?cmd=Stuck");
    await ask(server.url, "/");
    const { headers } = await ask(server.url, "/?cmd=Forget");
    expect([await server.exited, (await stuck).status]).toEqual([1, 503]);
    const [entry] = entriesOf(server);
    expect(entry.latestRequests?.[0] ?? entry).toMatchObject({
      requestId: headers["x-request-id"],
    });
  });

  test("lets a command that is past its deadline make its second write", async () => {
    const server = await serveFixture({ limits: { commandMs: 50 } });
    expect((await ask(server.url, "/?cmd=TwoWrites")).status).toBe(503);
    expect(await server.stop()).toBe(0);
    expect(readFileSync(join(server.folder, "writes"), "utf8")).toBe("one two");
  });

  test("names such a command if it has to give up on it", async () => {
    const server = await serveFixture({ limits: { commandMs: 50, shutdownMs: 200 } });
    await ask(server.url, "/?cmd=Stuck");
    await server.stop();
    expect(entriesOf(server).at(-1)).toMatchObject({ level: 40, pastDeadline: ["Stuck"] });
  });
});

describe("limits.stallMs", () => {
  /** Long enough for a client that is not meant to stall to be kept from the CPU for a while. */
  const roomyMs = 4000;

  async function download(stallMs: number) {
    const server = await serveFixture({ limits: { stallMs } }, { env: { NO_DATABASE: "1" } });
    writeFileSync(join(server.folder, "dist/public/large.bin"), Buffer.alloc(50e6));
    const { socket, closed } = await openLine(server.url);
    socket.removeAllListeners("data").pause();
    socket.write(head("GET /large.bin", { connection: "close" }));
    return { server, socket, closed };
  }

  // 450 kB in each `stallMs` is what 15 kB/s comes to under the default.
  test("does not cut a download that is read more slowly than the kernel's buffer drains", async () => {
    const { server, socket, closed } = await download(roomyMs);
    const began = Date.now();
    let taken = 0;
    for (; Date.now() - began < 3.5 * roomyMs; await sleep(20)) {
      const due = ((Date.now() - began) / roomyMs) * 450e3;
      while (taken < due && socket.read(4096)) taken += 4096;
    }
    socket.resume();
    await closed;
    expect([socket.bytesRead > 50e6, server.lines]).toEqual([true, []]);
  });

  test("cuts one that stands still, and logs it", async () => {
    const { server, socket } = await download(1000);
    await logged(server, {
      rule: "limits.stallMs",
      path: "/large.bin",
      requestId: expect.any(String),
    });
    socket.destroy();
  });

  test("does not blame a client for the time in which the event loop was held", async () => {
    const server = await serveFixture({ limits: { stallMs: roomyMs } });
    const [body, headers] = [await openLine(server.url), await openLine(server.url)];
    headers.socket.write("GET / HTTP/1.1\r\n");
    body.socket.write(`${head("POST /?cmd=Params", { ...formType, "content-length": 3 })}a`);
    await ask(server.url, "/?cmd=Worked");
    await whileBlocked(server, async () => {
      body.socket.write("=1");
      headers.socket.write("Host: app.test\r\n\r\n");
      await sleep(roomyMs + 500);
    });
    await Promise.all([body.until("\r\n\r\n"), headers.until("\r\n\r\n")]);
    expect([body, headers].map(({ received }) => received.slice(9, 12))).toEqual(["200", "200"]);
  });
});

describeCapped("400 unfinished posts of 1 MB", () => {
  const field = '--b\r\nContent-Disposition: form-data; name="a"\r\n\r\n';
  test.each([
    ["a form", formType, "a="],
    ["a multipart form", uploadType, field],
  ])("as %s leave the process within 256 MB, and small forms working", async (_, type, start) => {
    const server = await serveFixture(
      { limits: { waitMs: never, stallMs: never } },
      { caps: [`--data=${256 * 2 ** 20}`] },
    );
    const bytes = Buffer.alloc(999_000, "x");
    const lines = await Promise.all(Array.from({ length: 400 }, () => openLine(server.url)));
    for (const { socket } of lines) {
      socket.write(head("POST /?cmd=Params", { ...type, "content-length": 1e6 }) + start);
      socket.write(bytes);
    }
    const refused = () =>
      lines.filter(({ received }) => /^HTTP\/1.1 503[^]*retry-after/.test(received));
    await waitFor("the refusals", () => refused().length > 360 || server.child.signalCode);
    expect(server.child.signalCode).toBeNull();
    expect((await ask(server.url, "/?cmd=Params", { headers: formType, body: "a=1" })).status).toBe(
      200,
    );
    expect((await valueOf(server.url, "Stats")).peakRss).toBeLessThan(256 * 2 ** 20);
    await logged(server, { rule: "limits.totalBodyBytes", status: 503 });

    for (const { socket } of lines) socket.destroy();
    const large = { headers: formType, body: `a=${bytes}` };
    await waitFor(
      "room",
      async () => (await ask(server.url, "/?cmd=Params", large)).status === 200,
    );
  });
});

describe("more requests than the CPU can serve", () => {
  test.each(["ms=20", "ms=20&wait=1"])(
    "(%s) get 503, which is logged at a bounded rate",
    async (work) => {
      const server = await serveFixture({ limits: { waitMs: 200 } });
      const answers: ReturnType<typeof ask>[] = [];
      let refused = 0;
      for (; refused < 20 && answers.length < 1000; await sleep(5)) {
        answers.push(ask(server.url, `/?cmd=Work&${work}`));
        void answers.at(-1)!.then(({ status }) => status === 503 && refused++);
      }
      const busy = (await Promise.all(answers)).filter(({ status }) => status !== 200);
      expect(busy.length).toBeGreaterThanOrEqual(20);
      expect(busy).toMatchObject(
        busy.map(() => ({ status: 503, headers: { "retry-after": "2" } })),
      );
      expect(await valueOf(server.url, "Worked")).toBe(answers.length - busy.length);
      await server.stop();
      const entries = entriesOf(server).filter(({ rule }) => rule === "limits.waitMs");
      expect(entries.length).toBeLessThan(8);
      expect(entries.reduce((sum, { count }) => sum + count, 0)).toBe(busy.length);
    },
  );

  test("are all answered if they come in one burst", async () => {
    const server = await serveFixture({ limits: { waitMs: 200 } });
    const lines = await Promise.all(Array.from({ length: 100 }, () => openLine(server.url)));
    await ask(server.url, "/");
    await whileBlocked(server, async () => {
      for (const { socket } of lines) socket.write(head("GET /?cmd=Work&ms=10"));
    });
    await Promise.all(lines.map((line) => line.until("\r\n\r\n")));
    expect(new Set(lines.map(({ received }) => received.slice(9, 12)))).toEqual(new Set(["200"]));
  });

  test("are not started if they are GETs whose clients have left", async () => {
    const server = await serveFixture({ accessLog: true });
    await whileBlocked(server, async () => {
      for (let n = 0; n < 20; n++) {
        const { socket } = await openLine(server.url);
        await once(socket.end(head("GET /?cmd=Work&ms=1")), "finish");
      }
      await sleep(200);
    });
    expect(await valueOf(server.url, "Worked")).toBe(0);
    await server.stop();
    expect(entriesOf(server).filter(({ status, ms }) => status === 499 && ms >= 0)).toHaveLength(
      20,
    );
    await logged(server, { rule: "client-left", count: 19 });
  });
});

test("a start removes the uploads of a killed process, and not those of a live one", async () => {
  const env = { TMPDIR: folderWith({ "qframe-other/0": "" }) };
  const [killed, live] = await Promise.all([serveFixture({}, { env }), serveFixture({}, { env })]);
  const [, line] = await Promise.all(
    [killed, live].map(async ({ url }) => {
      const line = await openLine(url);
      const length = (uploadStart + uploadEnd).length;
      line.socket.write(
        head("POST /?cmd=Upload", { ...uploadType, "content-length": length }) + uploadStart,
      );
      return line;
    }),
  );
  await waitFor("both uploads", () => readdirSync(env.TMPDIR).length === 3);
  await killed.stop("SIGKILL");

  const next = await serveFixture({}, { env });
  expect(readdirSync(env.TMPDIR)).toHaveLength(2);
  await logged(next, { folders: 1 });
  line!.socket.write(uploadEnd);
  await line!.until('{"value":3}');
});
