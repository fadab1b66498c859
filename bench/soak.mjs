// node bench/soak.mjs [seconds]: mixed requests, good and bad, over four loopback connections.
// Exits with 1 if an answer is wrong, memory or handles grow, or an upload is left behind.
// Run `npm run prepare` first, since this serves the built package.
import { readdirSync } from "node:fs";
import { connect } from "node:net";
import { loadavg } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { launchFixture } from "../spec/production/fixtures/launch.cjs";

const seconds = Number(process.argv[2] ?? 300);
if (!(seconds >= 10 && seconds <= 3600)) throw new Error("Give from 10 to 3600 seconds.");
const samples = 10;

const server = await launchFixture(fileURLToPath(new URL("..", import.meta.url)), {
  languages: ["en", "de"],
  limits: { commandMs: 2000 },
});

async function expect(status, path, init) {
  const response = await fetch(server.url + path, { redirect: "manual", ...init });
  await response.arrayBuffer();
  if (response.status !== status) throw new Error(`${path} got ${response.status}`);
  return response;
}

const post = (status, path, body, headers) =>
  expect(status, path, { method: "POST", body, headers });

/** Sends the start of something, and leaves. */
async function abandon(start, rest = "\r\n") {
  const socket = connect(new URL(server.url).port, "127.0.0.1").on("error", () => {});
  socket.write(`${start} HTTP/1.1\r\nHost: app.test\r\n${rest}`);
  await sleep(3);
  socket.destroy();
}

const halfUpload =
  "Content-Type: multipart/form-data; boundary=b\r\nContent-Length: 99999\r\n\r\n" +
  `--b\r\nContent-Disposition: form-data; name="file"; filename="a"\r\n\r\n${"x".repeat(9999)}`;

/** Each gets text that no request had before, so that a cache keyed by it would grow. */
const visits = [
  (word) => expect(200, `/de/hello/${word}?${word}=1`),
  (word) => expect(200, "/", { headers: { "accept-language": `${word}, de;q=0.5` } }),
  (word) => expect(200, `/a.txt?${word}`, { headers: { cookie: `${word}=1` } }),
  (word) => expect(404, `/${word}.css`, { headers: { accept: `application/${word}+json` } }),
  (word) => expect(404, `/?cmd=${word}`),
  (word) => expect(400, `/hello/${word}%`),
  (word) => expect(200, `/?cmd=Stream&${word}`),
  (word) => post(200, "/?cmd=Params", new URLSearchParams({ [`${word}[a][]`]: word })),
  (word) => post(200, "/?cmd=Params", `{"${word}":1}`, { "content-type": "application/json" }),
  (word) => post(403, "/", "", { origin: `https://${word}.test` }),
  (word) => post(413, "/", new URLSearchParams(`${word}&`.repeat(5001))),
  (word) => post(500, "/?cmd=Throw", new URLSearchParams({ word })),
  (word) => abandon(`GET /?cmd=Stuck&${word}`),
  (word) => abandon(`GET /?cmd=Stream&${word}`),
  (word) => abandon(`GET /?cmd=Stream&failAt=0&${word}`),
  (word) => abandon(`POST /?cmd=Upload&${word}`, halfUpload),
  async (word) => {
    const form = new FormData();
    form.set("file", new Blob([Buffer.alloc(50_000)]), word);
    await post(200, "/?cmd=Upload", form);
  },
  async (word) => {
    const saved = await post(303, "/?cmd=Save", new URLSearchParams({ name: word }));
    const cookies = saved.headers.getSetCookie().map((cookie) => cookie.split(";")[0]);
    await expect(200, "/", { headers: { cookie: cookies.join("; ") } });
  },
];

let count = 0;
async function visitUntil(end) {
  while (Date.now() < end) await visits[count % visits.length](`w${count++}`);
}

async function sample() {
  // Long enough for the stuck commands to meet their deadline.
  await sleep(2500);
  server.lines.length = 0;
  const { value } = await (await fetch(`${server.url}/?cmd=Stats&collect=1`)).json();
  const megabytes = (bytes) => Number((bytes / 1e6).toFixed(1));
  return {
    visits: count,
    heapMB: megabytes(value.heapUsed),
    externalMB: megabytes(value.external),
    rssMB: megabytes(value.rss),
    handles: value.resources,
    uploads: readdirSync(server.uploads).length,
  };
}

try {
  const rows = [];
  while (rows.length < samples) {
    const end = Date.now() + (seconds * 1000) / samples;
    await Promise.all([1, 2, 3, 4].map(() => visitUntil(end)));
    rows.push(await sample());
  }
  console.table(rows);
  // The first samples include the compiler's warming up.
  const [warm, last] = [rows[2], rows.at(-1)];
  const room = { heapMB: 2, rssMB: 25, handles: 8 };
  const grown = Object.keys(room).filter((name) => last[name] > warm[name] + room[name]);
  if (last.uploads > 0) grown.push("uploads");
  console.log(grown.length > 0 ? `Grew: ${grown.join(", ")}` : "Flat.");
  console.log(`Node ${process.version}, load ${loadavg()[0].toFixed(1)}`);
  process.exitCode = grown.length > 0 ? 1 : 0;
} finally {
  await server.remove();
}
