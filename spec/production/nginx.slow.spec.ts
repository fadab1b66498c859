import { once } from "node:events";
import { createServer, type IncomingMessage } from "node:http";
import { Agent } from "node:https";
import type { AddressInfo } from "node:net";
import { gunzipSync } from "node:zlib";
import { ask, formType, gate } from "../http/sockets";
import { describeWithMariaDb, type MariaDb } from "../support/mariadb";
import { describeWith, findProgram, waitFor } from "../support/programs";
import { describeWithTools, tools } from "../support/tools";
import { startNginx } from "./nginx";
import { serveDemo } from "./servers";
import { moreSaves, startWriters, storedTasks } from "./tasks";

/** All the load of a spec comes from one address. */
const anyRate = (site: string) => site.replace(/rate=\d+/, "rate=100000");

describeWithMariaDb("the manual's nginx sample", (database) => {
  describeWith(["nginx"], "nginx")("with the system's nginx", () => {
    testWithEcho(() => findProgram("nginx")!);
    testWithDemo(() => findProgram("nginx")!, database);
  });

  // From 1.29.7 on, nginx keeps its connections to the app alive unless it is told not to.
  describeWithTools("with a current nginx", () => {
    testWithEcho(() => `${tools}/conda/sbin/nginx`);
    testWithDemo(() => `${tools}/conda/sbin/nginx`, database);
  });
});

function testWithEcho(program: () => string) {
  const page = "<p>A line</p>".repeat(500);
  const held = gate();
  const seen: IncomingMessage[] = [];
  const app = createServer(async (request, response) => {
    seen.push(request);
    if (request.url === "/hold") await held.opened;
    response.setHeader("content-type", "text/html").end(page);
  });
  beforeAll(() => once(app.listen(0, "127.0.0.1"), "listening"));
  afterAll(() => void app.close().closeAllConnections());

  async function start(edit?: (site: string) => string) {
    const port = `${(app.address() as AddressInfo).port}`;
    const nginx = await startNginx(program(), [port, port], edit);
    seen.length = 0;
    return nginx;
  }

  test("it compresses, and gives each request an id and a connection of its own", async () => {
    const { url, agent } = await start();
    const headers = { "accept-encoding": "gzip", "x-request-id": "forged" };
    for (let n = 0; n < 4; n++) {
      expect(String(gunzipSync((await ask(url, "/", { agent, headers })).bytes))).toBe(page);
    }
    expect(new Set(seen.map(({ socket }) => socket)).size).toBe(4);
    expect(seen[0]!.headers["x-request-id"]).toMatch(/^[\da-f]{32}$/);
  });

  test("it lets a burst of requests in, and refuses what is above the rate", async () => {
    // A slow machine cannot reach the page's own rate.
    const { url, trust } = await start((site) => site.replace(/rate=\w+\/s/, "rate=1r/m"));
    const agent = new Agent({ ...trust, keepAlive: true });
    const statuses = [];
    for (let n = 0; n < 210; n++) statuses.push((await ask(url, "/", { agent })).status);
    agent.destroy();
    expect([statuses[190], statuses[209]]).toEqual([200, 429]);
  });

  test("it refuses an address that has 100 requests running", async () => {
    const { url, agent } = await start();
    const running = Array.from({ length: 100 }, () => ask(url, "/hold", { agent }));
    await waitFor("100 requests", () => seen.length === 100);
    expect((await ask(url, "/", { agent })).status).toBe(429);
    held.open();
    await Promise.all(running);
  });
}

function testWithDemo(program: () => string, database: MariaDb) {
  async function startSite() {
    const env = {
      DATABASE_URL: await database.createDatabase(),
      ADMIN_PASSWORD: "correct horse battery",
      TRUST_PROXY: "loopback",
    };
    const servers = await Promise.all([serveDemo(env), serveDemo(env)]);
    const ports = servers.map(({ url }) => new URL(url).port);
    const start = async (n: number) => (servers[n] = await serveDemo({ ...env, PORT: ports[n]! }));
    return { ...(await startNginx(program(), ports, anyRate)), ports, env, servers, start };
  }

  test("a sign-in and its message cross from one process to the other", async () => {
    const { url, agent, env, servers, start } = await startSite();
    await servers[1].stop();
    const signIn = await ask(url, "/editor/sign-in", {
      agent,
      headers: { ...formType, origin: url, "x-forwarded-host": "other.test" },
      body: String(new URLSearchParams({ password: env.ADMIN_PASSWORD })),
    });
    const cookies = signIn.headers["set-cookie"]!;
    expect([signIn.status, cookies]).toEqual([303, Array(2).fill(expect.stringMatching(/Secure/))]);

    await Promise.all([servers[0].stop(), start(1)]);
    const headers = { cookie: cookies.map((cookie) => cookie.split(";")[0]).join("; ") };
    expect(await ask(url, "/editor", { agent, headers })).toMatchObject({
      status: 200,
      text: expect.stringContaining("Signed in"),
    });
    expect((await ask(url, "/editor", { agent })).status).toBe(303);
  });

  test("a rolling restart under load loses no request", async () => {
    const { url, agent, env, servers, ports, takeOut, start } = await startSite();
    const writers = startWriters(Array(8).fill(url), { agent });
    for (const n of [0, 1]) {
      await moreSaves(writers, 50);
      await takeOut(ports[n]!);
      expect(await servers[n]!.stop()).toBe(0);
      await start(n);
    }
    await takeOut("none");
    await moreSaves(writers, 50);
    await writers.stop();
    expect(writers.failures).toEqual([]);
    expect((await storedTasks(env.DATABASE_URL)).sort()).toEqual(writers.saved.sort());
  });
}
