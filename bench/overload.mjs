// node bench/overload.mjs [seconds]: twice as many requests as a server can answer, over loopback.
// Exits with 1 if it answers under 80% of its capacity in time, or if its memory grows.
// Run `npm run prepare` first, since this serves the built package.
import { Agent, get } from "node:http";
import { loadavg } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { launchFixture } from "../spec/production/fixtures/launch.cjs";

const seconds = Number(process.argv[2] ?? 20);
if (!(seconds >= 4 && seconds <= 120)) throw new Error("Give from 4 to 120 seconds.");
const library = process.argv[3] ?? fileURLToPath(new URL("..", import.meta.url));

/** Each page takes 10 ms of CPU time. A client that has no answer after `patienceMs` leaves. */
const cases = [
  { name: "works at once", query: "ms=10", patienceMs: 2000 },
  { name: "connections kept alive", query: "ms=10", patienceMs: 2000, keepAlive: true },
  { name: "waits 20 ms first", query: "ms=10&wait=20", patienceMs: 2000 },
  { name: "impatient clients", query: "ms=10", patienceMs: 500 },
];

/** Resolves to the status, or to "late". */
function visit(url, agent, patienceMs) {
  return new Promise((resolve) => {
    const late = () => resolve("late");
    get(url, { agent, signal: AbortSignal.timeout(patienceMs) }, (response) =>
      response
        .on("error", late)
        .on("end", () => resolve(response.statusCode))
        .resume(),
    ).on("error", late);
  });
}

/** Answers a second, for eight clients that each wait for theirs. */
async function capacityOf(url, agent, ms) {
  const began = performance.now();
  let answered = 0;
  const client = async () => {
    while (performance.now() - began < ms)
      if ((await visit(url, agent, 30_000)) === 200) answered++;
  };
  await Promise.all(Array.from({ length: 8 }, client));
  return answered / ((performance.now() - began) / 1000);
}

/** Sends at a fixed rate, whatever comes back. Only answers that come within the time count. */
async function flood(url, agent, patienceMs, rate, ms) {
  const began = performance.now();
  const counts = { 200: 0, 503: 0, late: 0 };
  const visits = [];
  for (let now = 0; now < ms; await sleep(2), now = performance.now() - began) {
    while (visits.length < (now * rate) / 1000) {
      const count = (outcome) => performance.now() - began < ms && counts[outcome]++;
      visits.push(visit(url, agent, patienceMs).then(count));
    }
  }
  await Promise.all(visits);
  return counts;
}

async function measure({ name, query, patienceMs, keepAlive = false }) {
  const server = await launchFixture(library);
  const agent = new Agent({ keepAlive });
  const url = `${server.url}/?cmd=Work&${query}`;
  const memory = async () =>
    (await (await fetch(`${server.url}/?cmd=Stats&collect=1`)).json()).value;
  try {
    await capacityOf(url, agent, 500);
    const capacity = await capacityOf(url, agent, 2000);
    // The first flood, of a quarter of the length, shows what memory the overload takes at all.
    await flood(url, agent, patienceMs, 2 * capacity, seconds * 250);
    const before = await memory();
    const counts = await flood(url, agent, patienceMs, 2 * capacity, seconds * 1000);
    const after = await memory();
    return {
      name,
      "capacity/s": Math.round(capacity),
      "in time, %": Math.round((100 * counts[200]) / seconds / capacity),
      refused: counts[503],
      late: counts.late,
      "heap, +MB": Math.round((after.heapUsed - before.heapUsed) / 1e5) / 10,
      "peak, +MB": Math.round((after.peakRss - before.peakRss) / 1e6),
    };
  } finally {
    agent.destroy();
    await server.remove();
  }
}

const rows = [];
for (const each of cases) rows.push(await measure(each));
console.table(rows);
console.log(`Node ${process.version}, load ${loadavg()[0].toFixed(1)}`);
const holds = (row) => row["in time, %"] >= 80 && row["heap, +MB"] < 5 && row["peak, +MB"] < 30;
process.exitCode = rows.every(holds) ? 0 : 1;
