import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { openDatabase, sql } from "qframe/database";
import { describeEachEngine } from "../support/mariadb";
import { waitFor } from "../support/programs";

const node = [process.execPath, "--require", require.resolve("tsx/cjs")];

/** Resolves when the worker is loaded. It touches the database after `go`. */
async function startWorker(task, dsn, prefix = []) {
  const [program, ...rest] = [...prefix, ...node, join(__dirname, "fixtures/worker.ts"), task, dsn];
  const child = spawn(program, rest);
  const lines = [];
  let errors = "";
  createInterface(child.stdout).on("line", (line) => lines.push(line));
  child.stderr.on("data", (chunk) => (errors += chunk));
  const ended = once(child, "close").then(([code]) => ({ code, errors }));
  await waitFor("the worker", () => lines.shift() === "ready" || child.exitCode !== null);
  return { child, lines, ended, go: () => (child.stdin.end(), ended) };
}

async function runTogether(count, task, dsn) {
  const workers = await Promise.all(Array.from({ length: count }, () => startWorker(task, dsn)));
  for (const outcome of await Promise.all(workers.map((worker) => worker.go()))) {
    expect(outcome).toEqual({ code: 0, errors: "" });
  }
}

async function column(dsn, query) {
  const db = await openDatabase(dsn);
  const { rows } = await sql
    .raw(query)
    .execute(db)
    .finally(() => db.destroy());
  return rows.map((row) => Object.values(row)[0]);
}

describeEachEngine("several processes", (engine) => {
  test("that start together run each migration once", async () => {
    const dsn = await engine.createDatabase();
    await runTogether(4, "migrate", dsn);
    expect(await column(dsn, "select n from counter")).toEqual([0]);
  });

  test("kill -9 of the app amid writes loses no acknowledged row", async () => {
    const dsn = await engine.createDatabase();
    const worker = await startWorker("write", dsn);
    worker.go();
    await waitFor("some writes", () => worker.lines.length >= 100);
    worker.child.kill("SIGKILL");
    await worker.ended;
    const stored = new Set(await column(dsn, "select label from notes"));
    expect(worker.lines.filter((label) => !stored.has(label))).toEqual([]);
  });

  if (engine.name === "mysql") {
    test("kill -9 of the server amid writes loses no acknowledged row", async () => {
      const dsn = await engine.createDatabase();
      const worker = await startWorker("write", dsn);
      worker.go();
      await waitFor("some writes", () => worker.lines.length >= 100);
      await engine.server.kill();
      expect((await worker.ended).code).toBe(1);
      await engine.server.start();
      const stored = new Set(await column(dsn, "select label from notes"));
      expect(worker.lines.filter((label) => !stored.has(label))).toEqual([]);
    });
    return;
  }

  test("share one file, with no lock error and no lost update", async () => {
    const dsn = await engine.createDatabase();
    await runTogether(2, "count", dsn);
    expect(await column(dsn, "select n from counter")).toEqual([100]);
    expect(await column(dsn, "select count(*) from notes")).toEqual([100]);
  });

  (process.platform === "win32" ? test.skip : test)(
    "a write that the file system refuses is an error, and the others are stored",
    async () => {
      const dsn = await engine.createDatabase();
      const worker = await startWorker("fill", dsn, ["sh", "-c", 'ulimit -f 2000; exec "$@"', "-"]);
      expect(await worker.go()).toEqual({ code: 0, errors: "" });
      const acknowledged = worker.lines.filter((line) => line.startsWith("row"));
      expect(acknowledged).toContain("row0");
      expect(worker.lines.at(-1)).toMatch(/^SQLITE_(FULL|IOERR)/);
      expect(await column(dsn, "select label from notes")).toEqual(acknowledged);
      expect(await column(dsn, "pragma integrity_check")).toEqual(["ok"]);
    },
  );
});
