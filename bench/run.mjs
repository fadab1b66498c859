// npm run bench [-- signedIn session hello list form database start scale] [--runs 5] [--rounds 15]
//               [--connections 32] [--chart file.svg] [--tuned]
// Needs Linux with two cores, taskset, wrk and MariaDB. docs/performance.md describes the method.
import { readFileSync, writeFileSync } from "node:fs";
import { cpus } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import { chart } from "./harness/chart.mjs";
import { install } from "./harness/install.mjs";
import { format, interleave, ratio, shuffled, summary } from "./harness/measure.mjs";
import { Server } from "./harness/Server.mjs";
import { signedInWorkloads, withSignedInPlans } from "./harness/signedIn.mjs";
import { checkSameAnswer, scripts, tunedPeers, workloads } from "./harness/workloads.mjs";

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    runs: { type: "string", default: "5" },
    rounds: { type: "string", default: "15" },
    connections: { type: "string", default: "32" },
    chart: { type: "string" },
    tuned: { type: "boolean" },
  },
});
const [runs, rounds, connections] = [options.runs, options.rounds, options.connections].map(Number);
const parts = [...Object.keys({ ...signedInWorkloads, ...workloads }), "start", "scale"];
const wanted = positionals.length > 0 ? positionals : parts;
const inRange = (count) => Number.isInteger(count) && count >= 1 && count <= 100;
if (!wanted.every((part) => parts.includes(part)) || ![runs, rounds, connections].every(inRange)) {
  console.error(`Choose among ${parts.join(", ")}, and give counts from 1 to 100.`);
  process.exit(2);
}
const names = options.tuned ? ["qframe", "node:http", ...tunedPeers] : Object.keys(scripts);

function table(title, head, rows) {
  const lines = [head, head.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`);
  console.log(`\n${title}\n\n${lines.join("\n")}`);
}

/** Starts one server for each `[name, script, env]`, and stops them when `use` is done. */
async function withServers(plans, work, use) {
  const servers = [];
  try {
    for (const [name, script, env] of plans)
      servers.push(await Server.start(name, script, work, env));
    return await use(servers);
  } finally {
    for (const server of servers) await server.stop();
  }
}

/** Two processes of one program differ for as long as they live, so each run starts new ones. */
async function costsOf(plans, work, prepare) {
  const costs = Object.fromEntries(plans.map(([name]) => [name, []]));
  for (let run = 0; run < runs; run++) {
    await withServers(shuffled(plans), work, async (servers) => {
      await prepare?.(servers, work);
      const measured = await interleave(servers, work, { rounds, connections });
      for (const [name, each] of Object.entries(measured)) costs[name].push(...each);
    });
  }
  return costs;
}

function compare(name, env, more = []) {
  const plans = [...names.map((server) => [server, scripts[server], env]), ...more];
  return comparePlans(name, workloads[name], plans, checkSameAnswer);
}

function compareSignedIn(name) {
  return withSignedInPlans(name, (plans, prepare) =>
    comparePlans(name, signedInWorkloads[name], plans, prepare),
  );
}

async function comparePlans(name, work, plans, prepare) {
  const costs = await costsOf(plans, work, prepare);
  const rows = plans.map(([server]) => [
    server,
    format(summary(costs[server]), 1),
    server === "qframe" ? "" : format(ratio(costs[server], costs.qframe), 2),
  ]);
  table(name, ["Server", "CPU µs a request", "Over qframe's"], rows);
  const shown = plans.map(([server]) => server).filter((server) => !server.startsWith("qframe, "));
  return Object.fromEntries(shown.map((server) => [server, summary(costs[server]).median]));
}

async function compareDatabase() {
  const database = await (await import("./harness/database.mjs")).startDatabase();
  try {
    console.log(`\nMariaDB ${database.version}`);
    const env = { DATABASE_URL: database.url };
    const building = ["qframe, building the query", scripts.qframe, { ...env, BUILD_QUERY: "1" }];
    return await compare("database", env, [building]);
  } finally {
    await database.stop();
  }
}

async function compareStarts() {
  const starts = Object.fromEntries(names.map((name) => [name, { ms: [], mb: [] }]));
  for (let round = 0; round < rounds; round++) {
    for (const name of shuffled(names)) {
      await withServers([[name, scripts[name]]], workloads.hello, async ([server]) => {
        await sleep(500);
        starts[name].ms.push(server.startMs);
        starts[name].mb.push((await server.usage()).rss / 1e6);
      });
    }
  }
  const rows = names.map((name) => [
    name,
    ...Object.values(starts[name]).map((all) => format(summary(all), 0)),
  ]);
  table("start", ["Server", "ms to the first response", "Idle MB"], rows);
}

async function compareSizes() {
  const growth = async (what, script, work, variable, sizes) => {
    const plans = sizes.map((size) => [size, script, { [variable]: size }]);
    const costs = await costsOf(plans, work);
    const [small, large] = sizes.map((size) => costs[size]);
    return [`${sizes[1]} ${what} against ${sizes[0]}`, format(ratio(large, small), 2)];
  };
  const last = { path: "/last/7", status: 200 };
  table(
    "scale",
    ["qframe with", "Cost"],
    [
      await growth("rows", scripts.qframe, workloads.list, "ROWS", [50, 500]),
      await growth("rows", scripts.qframe, workloads.list, "ROWS", [500, 5000]),
      await growth("commands and routes", "many.cjs", last, "COUNT", [10, 1000]),
    ],
  );
}

install();
const versions = ["fastify", "eta", "hono", "express", "ejs", "zod", "mysql2"].map((name) => {
  const file = new URL(`node_modules/${name}/package.json`, import.meta.url);
  return `${name} ${JSON.parse(readFileSync(file, "utf8")).version}`;
});
console.log(
  `Node ${process.version}, ${cpus().length} cores of ${cpus()[0].model}\n${versions.join(", ")}`,
);
console.log(
  `Medians and ranges of ${runs} runs of ${rounds} rounds, on ${connections} connections.`,
);

const medians = {};
for (const part of wanted) {
  if (part === "start") await compareStarts();
  else if (part === "scale") await compareSizes();
  else if (part in signedInWorkloads) medians[part] = await compareSignedIn(part);
  else medians[part] = await (part === "database" ? compareDatabase() : compare(part));
}
if (options.chart) writeFileSync(options.chart, chart(medians));
