import { ask } from "../http/sockets";
import { describeEachEngine, describeWithMariaDb } from "../support/mariadb";
import { waitFor } from "../support/programs";
import { entriesOf, serveDemo } from "./servers";
import { addTask, moreSaves, startWriters, storedTasks, type Writers } from "./tasks";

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
    // A busy machine may give warnings, as of a wait for the other's migration.
    const errors = servers.flatMap(entriesOf).filter(({ level }) => level > 40);
    expect([writers.failures, errors]).toEqual([[], []]);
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

  test("/health answers 503 while the database is frozen, and 200 once it has thawed", async () => {
    const { url, lines } = await serveDemo({ DATABASE_URL: await database.createDatabase() });
    database.freeze();
    // More checks than there are connections, so that some wait for one.
    const checks = Array.from({ length: 12 }, () => ask(url, "/health"));
    const answers = await Promise.all(checks).finally(() => database.thaw());
    // The deadline of commands would answer with the error page, and only after 30 s.
    expect(answers).toMatchObject(Array(12).fill({ status: 503, text: '{"healthy":false}' }));
    expect(lines.join()).toContain("did not answer");
    await waitFor("health", async () => (await ask(url, "/health")).status === 200);
  });
});
