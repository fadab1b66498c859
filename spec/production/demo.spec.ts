import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { Agent } from "node:https";
import { join } from "node:path";
import { ask, formType } from "../http/sockets";
import { folderWith } from "../support/app";
import { describeEachEngine, describeWithMariaDb } from "../support/mariadb";
import { describeWith, findProgram, freePort, waitFor } from "../support/programs";
import { serveDemo } from "./servers";
import { addTask, startWriters, storedTasks } from "./tasks";

type Writers = ReturnType<typeof startWriters>;

function moreSaves({ saved }: Writers, count: number) {
  const target = saved.length + count;
  return waitFor(`${count} saves`, () => saved.length >= target);
}

async function expectEachOnce(dsn: string, { saved }: Writers) {
  const stored = await storedTasks(dsn);
  expect(saved.filter((summary) => !stored.includes(summary))).toEqual([]);
  expect(new Set(stored).size).toBe(stored.length);
}

describeEachEngine("the demo", (engine) => {
  test("two processes that start together share the database, and lose nothing to kill -9", async () => {
    const env = { DATABASE_URL: await engine.createDatabase() };
    const servers = await Promise.all([serveDemo(env), serveDemo(env)]);
    const writers = startWriters(servers.flatMap(({ url }) => Array(4).fill(url)));
    await moreSaves(writers, 200);
    expect([writers.failures, servers.flatMap(({ lines }) => lines)]).toEqual([[], []]);
    await Promise.all(servers.map(({ stop }) => stop("SIGKILL")));
    await writers.stop();
    expect((await ask((await serveDemo(env)).url, "/")).text).toMatch(/task \d+/);
    await expectEachOnce(env.DATABASE_URL, writers);
  });
});

describeWithMariaDb("the demo", (database) => {
  test.each(["stop", "kill"] as const)(
    "after the database's %s it gives error pages, then recovers, and writes nothing twice",
    async (end) => {
      const dsn = await database.createDatabase();
      const { url, lines } = await serveDemo({ DATABASE_URL: dsn });
      const writers = startWriters(Array(4).fill(url));
      await moreSaves(writers, 40);
      await database[end]();
      const pages = [await ask(url, "/"), await ask(url, "/health"), await addTask(url, "Typed")];
      await database.start();
      await moreSaves(writers, 40);
      await writers.stop();

      expect(pages.map(({ status }) => status)).toEqual([500, 503, 503]);
      expect(pages[2]!.text).toContain("Typed");
      expect(new Set(writers.failures)).toEqual(new Set([503]));
      expect((await ask(url, "/health")).text).toBe('{"healthy":true}');
      expect([...lines, ...pages.map(({ text }) => text)].join()).not.toContain(
        new URL(dsn).password,
      );
      await expectEachOnce(dsn, writers);
    },
  );

  describeWith(["nginx"], "nginx")("behind nginx, as docs/deployment.md has it", () => {
    let stopNginx: (() => unknown) | undefined;
    afterEach(() => stopNginx?.());

    /** Only the ports and the certificate's folder differ from the page. */
    async function startNginx(ports: string[]) {
      const folder = folderWith();
      const [key, cert, conf] = ["key.pem", "cert.pem", "nginx.conf"].map((n) => join(folder, n));
      const make = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj";
      execFileSync(
        "openssl",
        [...make.split(" "), "/CN=tasks.example", "-keyout", key, "-out", cert],
        {
          stdio: "ignore",
        },
      );
      const port = await freePort();
      const page = readFileSync(join(__dirname, "../../docs/deployment.md"), "utf8");
      const site = /```nginx\n([^`]+)```/
        .exec(page)![1]!
        .replace(/:300([12]) /g, (_, n) => `:${ports[n - 1]} `)
        .replace("listen 443", `listen 127.0.0.1:${port}`)
        .replaceAll("/etc/ssl/tasks", folder);
      const temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map(
        (kind) => `${kind}_temp_path ${kind};`,
      );
      const top = "daemon off; pid pid; error_log error.log notice; events {}";
      const write = (site: string) =>
        writeFileSync(conf, `${top} http { access_log off; ${temporary.join(" ")}\n${site}}`);
      write(site);
      const nginx = spawn(findProgram("nginx")!, ["-p", folder, "-c", conf, "-e", "error.log"]);
      const exited = once(nginx, "exit");
      stopNginx = () => (nginx.kill(), exited);
      const url = `https://127.0.0.1:${port}`;
      const agent = new Agent({
        ca: readFileSync(cert),
        servername: "tasks.example",
      });
      await waitFor("nginx", () => ask(url, "/health", { agent }));

      const oldWorkers = () =>
        readFileSync(join(folder, "error.log"), "utf8").split("exited").length;
      async function takeOut(port: string) {
        const before = oldWorkers();
        write(site.replace(`:${port} max`, `:${port} down max`));
        nginx.kill("SIGHUP");
        await waitFor("the reload", () => oldWorkers() > before);
      }
      return { url, agent, ports, takeOut };
    }

    async function startSite() {
      const env = {
        DATABASE_URL: await database.createDatabase(),
        ADMIN_PASSWORD: "correct horse battery",
        TRUST_PROXY: "loopback",
      };
      const servers = await Promise.all([serveDemo(env), serveDemo(env)]);
      const ports = servers.map(({ url }) => new URL(url).port);
      const start = async (n: number) =>
        (servers[n] = await serveDemo({ ...env, PORT: ports[n]! }));
      return { ...(await startNginx(ports)), env, servers, start };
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
      expect([signIn.status, cookies]).toEqual([
        303,
        Array(2).fill(expect.stringMatching(/Secure/)),
      ]);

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
  });
});
