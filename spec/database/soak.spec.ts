import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { openDatabase } from "qframe/database";
import { fuzz } from "../support/fuzz";
import { describeEachEngine } from "../support/mariadb";
import { waitFor } from "../support/programs";
import { lockNotes, migrations, stored } from "./appWith";

/** Each round has every fault once, in a random order. SOAK_ROUNDS=50 goes further. */
const rounds = Number(process.env.SOAK_ROUNDS ?? 1);
const commandMs = 400;
const clients = 24;

describeEachEngine("a soak with faults", (engine) => {
  const log = [];
  let app;

  async function startApp(dsn) {
    const program = join(__dirname, "fixtures/soakServer.ts");
    const args = ["--require", require.resolve("tsx/cjs"), program, dsn, String(commandMs)];
    const child = spawn(process.execPath, args, { stdio: ["ignore", "pipe", "inherit"] });
    const closed = once(child, "close");
    app = { url: undefined, kill: () => (child.kill("SIGKILL"), closed) };
    createInterface(child.stdout).on("line", (line) => {
      const entry = JSON.parse(line);
      if (entry.url) app.url = entry.url;
      else log.push(entry);
    });
    await waitFor("the app", () => app.url);
  }
  afterAll(() => app?.kill());

  test(
    "loses no acknowledged write, and stores none of a refused request without a word",
    async () => {
      const dsn = await engine.createDatabase();
      await (await openDatabase(dsn, { migrations })).destroy();
      await startApp(dsn);

      /** For each request its status, or 0 if the app died before it answered. */
      const statuses = [];
      let pauseMs = 0;
      let successes = 0;
      let going = true;
      async function client() {
        while (going) {
          await sleep(10);
          if (!app.url) continue;
          const n = statuses.push(0) - 1;
          const answer = fetch(`${app.url}/?n=${n}&pauseMs=${pauseMs}`, { method: "POST" });
          statuses[n] = await answer
            .then((response) => response.text().then(() => response.status))
            .catch(() => 0);
          if (statuses[n] === 200) successes++;
        }
      }

      const { server } = engine;
      const faults = {
        lock: (ms) => lockNotes(dsn).then((unlock) => sleep(ms).then(unlock)),
        // The commands end just about at their deadline, where the races are.
        deadline: async (ms) => {
          pauseMs = commandMs - (ms % 12);
          await sleep(ms);
          pauseMs = 0;
        },
        killApp: () => app.kill().then(() => startApp(dsn)),
        ...(server && {
          freeze: (ms) => (server.freeze(), sleep(ms).then(() => server.thaw())),
          killServer: () => server.kill().then(() => server.start()),
        }),
      };
      const names = Object.keys(faults);
      const round = fc.tuple(
        fc.shuffledSubarray(names, { minLength: names.length }),
        fc.integer({ min: commandMs + 50, max: 2 * commandMs }),
      );

      const running = Array.from({ length: clients }, client);
      const recovery = (goal = successes + 30) =>
        waitFor("writes to succeed", () => successes >= goal);
      try {
        await recovery();
        for (const [order, ms] of fc.sample(round, { seed: fuzz.seed, numRuns: rounds })) {
          for (const name of order) await faults[name](ms).then(() => recovery());
        }
      } finally {
        going = false;
        await Promise.all(running);
        await app.kill();
      }

      const db = await openDatabase(dsn);
      const rows = new Set(await stored(db).finally(() => db.destroy()));
      const numberOf = new Map(
        log.filter((entry) => "n" in entry).map(({ requestId, n }) => [requestId, n]),
      );
      const logged = (outcome) =>
        new Set(
          log
            .filter((entry) => entry.outcome === outcome)
            .map(({ requestId }) => numberOf.get(requestId)),
        );
      const [unknown, storedInTime] = [logged("unknown"), logged("stored")];
      const all = statuses.map((_, n) => n);
      const refused = all.filter((n) => statuses[n] >= 500);
      const landed = refused.filter((n) => rows.has(n * 2));
      expect({
        missing: all.filter((n) => statuses[n] === 200 && !rows.has(n * 2)),
        halved: all.filter((n) => rows.has(n * 2) !== rows.has(n * 2 + 1)),
        unlogged: landed.filter((n) => !unknown.has(n) && !storedInTime.has(n)),
      }).toEqual({ missing: [], halved: [], unlogged: [] });
      expect(refused.length).toBeGreaterThan(0);
      if (process.env.SOAK_ROUNDS) {
        const counts = {
          requests: all.length,
          successes,
          refused: refused.length,
          landed: landed.length,
          unknown: unknown.size,
          stored: storedInTime.size,
        };
        process.stderr.write(`${engine.name}: ${JSON.stringify(counts)}\n`);
      }
    },
    120_000 * rounds,
  );
});
