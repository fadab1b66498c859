// What tying queries to requests costs, and what an overloaded pool does.
// node bench/queries.mjs cost|overload [folder of a built qframe …]
import { resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { startDatabase } from "./harness/database.mjs";
import { format, interleave, ratio, summary } from "./harness/measure.mjs";
import { Server } from "./harness/Server.mjs";

const [task, ...folders] = process.argv.slice(2);
const builds = folders.length > 0 ? folders : ["."];
const page = (work) => ({ path: `/?work=${work}`, status: 200 });
const start = (name, build, env) =>
  Server.start(name, "queries.cjs", page("none"), { BUILD: resolve(build), ...env });

async function compare(title, work, variants) {
  const servers = [];
  try {
    for (const build of builds) {
      for (const [variant, env] of Object.entries(variants))
        servers.push(await start(`${build}, ${variant}`, build, env));
    }
    const costs = await interleave(servers, page(work), { rounds: 101, connections: 32 });
    console.log(`${title}: µs of CPU time a request on Node ${process.versions.node}`);
    for (const { name } of servers) {
      const times = ratio(costs[name], costs[servers[0].name]).median.toFixed(2);
      console.log(`  ${format(summary(costs[name]), 1)}, ${times} times the first: ${name}`);
    }
  } finally {
    await Promise.all(servers.map((server) => server.stop()));
  }
}

async function cost() {
  const sqlite = { DATABASE_URL: "sqlite::memory:" };
  await compare("No query", "none", { "no database": {}, "a database open": sqlite });
  await compare("A dozen rows", "read", { SQLite: sqlite });
}

/** Ten connections that each take 50 ms can answer 200 requests a second. */
async function overload() {
  const database = await startDatabase();
  try {
    for (const build of builds) {
      for (const COMMAND_MS of [1000, 30_000]) {
        const server = await start(build, build, { DATABASE_URL: database.url, COMMAND_MS });
        console.log(`${build}, commandMs ${COMMAND_MS}`);
        console.table(
          await offer(server, [400, 400, 400, 100, 100, 100]).finally(() => server.stop()),
        );
      }
    }
  } finally {
    await database.stop();
  }
}

/** Sends so many requests in each second, whatever comes back, and says what became of them. */
async function offer(server, rates) {
  const began = performance.now();
  const seconds = [];
  for (const [second, rate] of rates.entries()) {
    const answers = [];
    for (let i = 0; i < rate; i++) {
      const earlyMs = began + (second + i / rate) * 1000 - performance.now();
      if (earlyMs > 0) await sleep(earlyMs);
      const sent = performance.now();
      answers.push(
        server.ask(page("sleep")).then(({ status }) => ({ status, ms: performance.now() - sent })),
      );
    }
    seconds.push(Promise.all(answers));
  }
  return (await Promise.all(seconds)).map((answers) => {
    const times = (status) =>
      answers.filter((answer) => answer.status === status).map(({ ms }) => ms);
    const median = (status) => Math.round(summary(times(status)).median) || "";
    return {
      sent: answers.length,
      ok: times(200).length,
      "ok ms": median(200),
      refused: times(503).length,
      "refused ms": median(503),
    };
  });
}

const run = { cost, overload }[task];
if (!run) throw new Error("Name a task: cost or overload.");
await run();
