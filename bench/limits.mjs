// Measures what the limits promise, against `qframe start` on loopback. Exits with 1 on a miss.
// Run `npm run prepare` first, since this serves the built package.
import { once } from "node:events";
import { Agent, request } from "node:http";
import { cpus, loadavg } from "node:os";
import { Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { launchFixture } from "../spec/production/fixtures/launch.cjs";
import { summary } from "./harness/measure.mjs";

const library = fileURLToPath(new URL("..", import.meta.url));
const MB = 1_000_000;
const rounds = 9;
const agent = new Agent({ keepAlive: true });
const types = {
  form: "application/x-www-form-urlencoded",
  json: "application/json",
  multipart: "multipart/form-data; boundary=b",
};

const median = (values) => summary(values).median;
const rounded = (value) => Number(value.toFixed(1));
const many = (count, make) => Array.from({ length: count }, (_, n) => make(n));
const partHead = (name, file = "") =>
  `--b\r\nContent-Disposition: form-data; name="${name}"${file && `; filename="${file}"`}\r\n\r\n`;
const parts = (count, file) =>
  `${many(count, (n) => `${partHead(`f${n}`, file)}1\r\n`).join("")}--b--`;

function verdict(holds) {
  if (!holds) process.exitCode = 1;
  return holds ? "ok" : "MISSED";
}

/** A buffer is sent with its length, and a list of them in chunks. */
async function send({ url }, path, type, body) {
  const headers = type ? { "content-type": types[type] } : {};
  const outgoing = request(url + path, { agent, method: type ? "POST" : "GET", headers });
  if (Array.isArray(body)) Readable.from(body).pipe(outgoing);
  else outgoing.end(body);
  const [response] = await once(outgoing, "response");
  const answer = { status: response.statusCode, text: await text(response) };
  if (!outgoing.writableFinished) outgoing.on("error", () => {}).destroy();
  return answer;
}

const stats = async (server, flags = "") =>
  JSON.parse((await send(server, `/?cmd=Stats&${flags}`)).text).value;

async function withServer(settings, use) {
  const server = await launchFixture(library, settings);
  try {
    return await use(server);
  } finally {
    await server.remove();
  }
}

/** Another client waits for at most the turn of the event loop that it meets. */
async function pastLimits(server) {
  const large = Buffer.alloc(50 * MB, "x");
  const cases = {
    "50 MB form": ["form", large],
    "50 MB form, chunked": ["form", [large]],
    "100,000 fields": ["form", many(1e5, (n) => `f${n}=1`).join("&")],
    "100,000 JSON values": ["json", JSON.stringify(many(1e5, Number))],
    "100,000 parts, chunked": ["multipart", [Buffer.from(parts(1e5))]],
    "100,000 files, chunked": ["multipart", [Buffer.from(parts(1e5, "a"))]],
    "50 MB upload, chunked": ["multipart", [partHead("file", "a"), large]],
    "name nested 300,000 deep": ["form", `a${"[b]".repeat(3e5)}=1`],
    "JSON nested 500,000 deep": ["json", "[".repeat(5e5) + "]".repeat(5e5)],
    "1 MB of empty parts": ["multipart", `--b${"\r\n--b".repeat(2e5)}--`],
    "within: 1 MB of escapes": ["form", `a=${"%C3%B6".repeat(MB / 6)}`],
    "within: a[999999999]=1": ["form", "a[999999999]=1"],
  };
  const table = {};
  for (const [name, [type, body]] of Object.entries(cases)) {
    const turns = [];
    let status;
    for (let round = 0; round < rounds; round++) {
      await stats(server, "watch=1");
      ({ status } = await send(server, "/?cmd=Params", type, body));
      await sleep(10);
      turns.push((await stats(server)).longestTurnMs);
    }
    // The 10 ms are for refusals. Bodies within the limits are here for comparison.
    const within = name.startsWith("within");
    if (within !== (status === 200)) throw new Error(`${name} got ${status}`);
    table[name] = {
      status,
      "median ms": rounded(median(turns)),
      "worst ms": rounded(Math.max(...turns)),
      "under 10 ms": within ? "" : verdict(median(turns) < 10),
    };
  }
  return table;
}

async function growth(server) {
  const cases = {
    "flat fields": ["form", (size) => many(size, (n) => `f${n}=1`).join("&")],
    "one name": ["form", (size) => "a[]=1&".repeat(size)],
    "sparse rows": ["form", (size) => many(size, (n) => `a[${n * 99_999}][b][c]=1`).join("&")],
    "one long value": ["form", (size) => `a=${"%C3%B6".repeat(size * 30)}`],
    "JSON rows": ["json", (size) => JSON.stringify({ a: many(size, (n) => ({ n })) })],
    "multipart fields": ["multipart", parts],
  };
  const table = {};
  for (const [name, [type, make]] of Object.entries(cases)) {
    // The cheapest of three tries: the others include the compiler, or more of the collector.
    const costs = new Map();
    for (const size of many(3, () => [5000, 1250]).flat()) {
      const body = Buffer.from(make(size));
      const repeats = 100_000 / size;
      const before = await stats(server, "collect=1");
      for (let n = 0; n < repeats; n++) {
        const { status } = await send(server, "/?cmd=Params", type, body);
        if (status !== 200) throw new Error(`${name} got ${status}`);
      }
      const cost = ((await stats(server)).cpuMs - before.cpuMs) / repeats;
      costs.set(size, Math.min(cost, costs.get(size) ?? cost));
    }
    const ratio = costs.get(5000) / costs.get(1250);
    table[name] = {
      "quarter, ms": rounded(costs.get(1250)),
      "whole, ms": rounded(costs.get(5000)),
      ratio: rounded(ratio),
      "nearer 4 than 16": verdict(ratio < 8),
    };
  }
  return table;
}

async function uploadMegabytes(server) {
  const chunk = Buffer.alloc(MB / 10, "x");
  const body = (size) => [partHead("file", "a"), ...Array(size * 10).fill(chunk), "\r\n--b--"];
  await send(server, "/?cmd=Upload", "multipart", body(0));
  const before = await stats(server);
  const answer = await send(server, "/?cmd=Upload", "multipart", body(100));
  if (JSON.parse(answer.text).value !== 100 * MB) throw new Error(answer.text);
  return ((await stats(server)).peakRss - before.rss) / MB;
}

async function exitMilliseconds(server) {
  const running = many(50, () => send(server, "/?cmd=Hold"));
  while (JSON.parse((await send(server, "/?cmd=Held")).text).value < 50) await sleep(10);
  const exited = server.stop().then(() => performance.now());
  const answers = await Promise.all(running);
  const last = performance.now();
  if (answers.some(({ status }) => status !== 200)) throw new Error("A request was lost");
  return (await exited) - last;
}

async function inFreshProcesses(settings, measure, bound) {
  const values = [];
  for (let round = 0; round < 5; round++) values.push(await withServer(settings, measure));
  const [middle, worst] = [median(values), Math.max(...values)].map(rounded);
  return { median: middle, worst, bound, verdict: verdict(middle < bound) };
}

console.log("The longest turn of the event loop during one request, in CPU time");
console.table(await withServer({}, pastLimits));
console.log("CPU time of a request at a quarter of the limits, and at the limits");
console.table(await withServer({}, growth));
const raised = { limits: { uploadBytes: 200 * MB } };
console.table({
  "MB that a 100 MB upload adds": await inFreshProcesses(raised, uploadMegabytes, 30),
  "ms from the last response to the exit": await inFreshProcesses({}, exitMilliseconds, 100),
});
console.log(`Node ${process.version}, ${cpus().length} cores, load ${loadavg()[0].toFixed(1)}`);
agent.destroy();
