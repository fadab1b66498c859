import { spawn } from "node:child_process";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";

const script = (name) => fileURLToPath(new URL(name, import.meta.url));
const sliceMs = 200;
/** The compiler needs requests, not time. A slow server gets no more than these seconds of them. */
const warmUp = { requests: 40_000, seconds: 10 };

/** Loads a server from the second core, and gives the requests and the CPU microseconds for each. */
async function slice(server, work, ms, connections) {
  const headers = Object.entries(work.headers ?? {}).flatMap((pair) => ["-H", pair.join(": ")]);
  const url = `http://127.0.0.1:${server.port}${work.path}`;
  let target = [url];
  if (work.body) target = ["-s", script("request.lua"), url, "--", work.method, work.body];
  if (server.cookies) target = ["-s", script("cookies.lua"), url, "--", server.cookies.file];
  const before = await server.usage();
  // wrk counts its duration in seconds, but stops and reports when it is interrupted.
  const flags = ["-t1", `-c${connections}`, "-d10s", "--timeout", "10s", ...headers, ...target];
  const wrk = spawn("taskset", ["-c", "1", "wrk", ...flags], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  const output = wrk.stdout.toArray();
  await sleep(ms);
  wrk.kill("SIGINT");
  await once(wrk, "close");
  const report = Buffer.concat(await output).toString();
  const after = await server.usage();

  const count = Number(/(\d+) requests in/.exec(report)?.[1]);
  const refused = Number(/Non-2xx or 3xx responses: (\d+)/.exec(report)?.[1] ?? 0);
  if (
    !(count > 0) ||
    report.includes("Socket errors") ||
    refused !== (work.status < 400 ? 0 : count)
  ) {
    throw new Error(`${server.name} did not answer ${work.path} as it should:\n${report}`);
  }
  return { count, cost: (after.cpuMicros - before.cpuMicros) / count };
}

/** For each server's name, its cost in each round. A round takes the servers in shuffled order. */
export async function interleave(servers, work, { rounds, connections }) {
  for (const server of servers) {
    for (let done = 0, i = 0; done < warmUp.requests && i < warmUp.seconds; i++) {
      done += (await slice(server, work, 1000, 32)).count;
    }
  }
  const costs = Object.fromEntries(servers.map(({ name }) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    for (const server of shuffled(servers))
      costs[server.name].push((await slice(server, work, sliceMs, connections)).cost);
  }
  return costs;
}

export function shuffled(items) {
  const keyed = items.map((item) => [Math.random(), item]);
  return keyed.sort(([a], [b]) => a - b).map(([, item]) => item);
}

/** The median, with the lowest and highest. */
export function summary(values) {
  const sorted = values.toSorted((a, b) => a - b);
  const median = (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
  return { median, min: sorted[0], max: sorted.at(-1) };
}

/** Each of `a` over the `b` of the same round. */
export function ratio(a, b) {
  return summary(a.map((cost, round) => cost / b[round]));
}

export function format({ median, min, max }, digits) {
  return `${median.toFixed(digits)} (${min.toFixed(digits)}–${max.toFixed(digits)})`;
}
