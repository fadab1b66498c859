import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { json, type Settings } from "qframe";
import { command } from "../support/app";
import { waitFor } from "../support/programs";
import { ask, formType, head, openLine, serveApp } from "./sockets";

const jsonType = { "content-type": "application/json" };

function echo(settings?: Settings) {
  return serveApp({
    settings,
    commands: [
      command("Echo", (request) => request.saveVar("got", request.getParams())),
      command("Raw", (request) => request.saveVar("got", request.getRawBody().toString("hex"))),
    ],
    init: (app) => app.dispatcher.addCondition("*", json("got")),
  });
}

let app: Awaited<ReturnType<typeof echo>>;
beforeAll(async () => (app = await echo()));

const post = (headers: Record<string, string>, body: string | Buffer | string[], path = "/") =>
  ask(app.url, path, { headers, body });
const got = async (...args: Parameters<typeof post>) => JSON.parse((await post(...args)).text).got;
const fields = (count: number) => Array.from({ length: count }, (_, n) => `f${n}=1`).join("&");
const list = (count: number) => JSON.stringify({ a: Array(count).fill(1) });
const nested = (depth: number) => `{"a":${"[".repeat(depth)}${"]".repeat(depth)}}`;

test("a chunked form is the same as a whole one, wherever it is cut", async () => {
  const text = `city=Malm%C3%B6&note=${"x".repeat(300)}&a[]=1`;
  const expected = { city: "Malmö", note: "x".repeat(300), a: ["1"] };
  expect([await got(formType, text), await got(formType, [...text])]).toEqual([expected, expected]);
});

test.each(["waits", "listens"])(
  "a body in two pieces is whole after a host that %s",
  async (how) => {
    let buffered = () => 0;
    const host = createServer(async (request, response) => {
      buffered = () => request.readableLength;
      await waitFor("the body", () => request.complete);
      if (how === "listens") request.on("data", () => {});
      app.controller.handler(request, response);
    });
    await once(host.listen(0, "127.0.0.1"), "listening");
    const line = await openLine(`http://127.0.0.1:${(host.address() as AddressInfo).port}`);
    line.socket.write(`${head("POST /", { ...formType, "content-length": 7 })}a=1`);
    await waitFor("the first piece", () => buffered() === 3);
    line.socket.write("&b=2");
    await line.until("}}");
    line.socket.destroy();
    host.close();
    expect(line.received).toContain('{"got":{"a":"1","b":"2"}}');
  },
);

test.each([
  ["application/x-www-form-urlencoded; charset=ISO-8859-1", "a=Malm%F6", "Malmö"],
  ['Application/X-WWW-Form-Urlencoded;Charset="windows-1252"', "a=%80", "€"],
  ["application/json; charset=utf-8", '\uFEFF{"a":"Malmö"}', "Malmö"],
  ["application/merge-patch+json", '{"a":"[[[,\\"{"}', '[[[,"{'],
])("%s is decoded", async (type, body, a) => {
  expect(await got({ "content-type": type }, body)).toEqual({ a });
});

test("an empty body of any type has no parameters", async () => {
  expect([await got(jsonType, ""), await got(jsonType, []), await got({}, "")]).toEqual([
    {},
    {},
    {},
  ]);
});

test.each([
  ["broken JSON", 400, jsonType, '{"password": hunter2}'],
  ["JSON that is not UTF-8", 400, jsonType, Buffer.from('{"a":"ö"}', "latin1")],
  ["multipart without a boundary", 400, { "content-type": "multipart/form-data" }, "a"],
  ["plain text", 415, { "content-type": "text/plain" }, "a=1"],
  ["a body without a type", 415, {}, "a=1"],
  ["a compressed form", 415, { ...formType, "content-encoding": "gzip" }, gzipSync("a=1")],
  ["an unknown charset", 415, { "content-type": `${formType["content-type"]};charset=x` }, "a=1"],
])("%s is a %d that neither quotes nor logs it", async (_, status, headers, body) => {
  const response = await post(headers, body);
  expect([response.status, app.logs]).toEqual([status, []]);
  expect(response.text).not.toContain("hunter2");
});

test("a command that asks for the raw body takes any type", async () => {
  expect(await got({ "content-type": "text/xml" }, ["<a", "/", ">"], "/?cmd=Raw")).toBe("3c612f3e");
});

describe.each([
  ["bodyBytes", 413, formType, "a=".padEnd(2 ** 20, "x"), "a=".padEnd(2 ** 20 + 1, "x")],
  ["bodyBytes", 413, jsonType, "{}".padEnd(2 ** 20), "{}".padEnd(2 ** 20 + 1)],
  ["fields", 413, formType, fields(5000), fields(5001)],
  ["fields", 413, jsonType, list(5000), list(5001)],
  ["nesting", 400, formType, `a${"[b]".repeat(16)}=1`, `a${"%5Bb%5D".repeat(17)}=1`],
  ["nesting", 400, jsonType, nested(16), nested(17)],
])("limits.%s (%d) for %j", (limit, status, headers, within, past) => {
  test("a body at the limit is read", async () => {
    expect((await post(headers, within)).status).toBe(200);
    expect((await post(headers, [within])).status).toBe(200);
  });

  test("one past it is refused by name, chunked or not", async () => {
    const refusal = { status, text: expect.stringContaining("up to") };
    expect(await post(headers, past)).toMatchObject(refusal);
    expect(await post(headers, [past])).toMatchObject(refusal);
    expect(app.logs).toContainEqual(expect.objectContaining({ rule: `limits.${limit}` }));
  });
});

test("the query has the same limits", async () => {
  const { url } = await echo({ limits: { fields: 2, nesting: 1 } });
  const statuses = ["a[]&b", "a&b&c", "a[][]"].map(async (q) => (await ask(url, `/?${q}`)).status);
  expect(await Promise.all(statuses)).toEqual([200, 413, 400]);
});

test("a huge index is a key, not a length", async () => {
  expect(await got(formType, "a[999999999]=1")).toEqual({ a: { 999999999: "1" } });
});

test.each([formType["content-type"], "multipart/form-data; boundary=b"])(
  "%s that is declared too large is refused before it is sent",
  async (type) => {
    const line = await openLine(app.url);
    line.socket.write(head("POST /", { "content-type": type, "content-length": 50e6 }));
    await line.until("too large");
    expect(line.received).toMatch(/^HTTP\/1.1 413/);
    line.socket.destroy();
  },
);

test.each(["keep-alive", "close"])(
  "a client (%s) that sends everything before it reads still gets its 413",
  async (connection) => {
    const line = await openLine(app.url);
    const body = "x".repeat(20e6);
    const request = head("POST /", { ...formType, connection, "content-length": body.length });
    line.socket.pause();
    expect(await new Promise((sent) => line.socket.write(request + body, sent))).toBeFalsy();
    line.socket.resume();
    await line.until("up to 1 MB");
    if (connection === "close") return void (await line.closed);
    line.socket.write(head("GET /?next=yes"));
    await line.until('{"next":"yes"}');
  },
);

test("a body that stalls gets 408, and its connection is closed", async () => {
  const { url, logs } = await echo({ limits: { stallMs: 300 } });
  const line = await openLine(url);
  line.socket.write(`${head("POST /", { ...formType, "content-length": 9 })}a=`);
  await line.closed;
  expect([line.received.slice(9, 12), logs]).toMatchObject(["408", [{ rule: "limits.stallMs" }]]);
});

test("a slow body that keeps moving outlasts every deadline", async () => {
  const { url } = await echo({ limits: { stallMs: 1000, commandMs: 1000 } });
  const line = await openLine(url);
  line.socket.write(`${head("POST /", { ...formType, "content-length": 32 })}a=`);
  for (let sent = 0; sent < 30; sent++) line.socket.write(await sleep(50, "x"));
  await line.until(`"${"x".repeat(30)}"`);
});

test("a client that leaves amid its body runs no command and logs nothing", async () => {
  let runs = 0;
  const { url, logs, controller } = await serveApp({
    commands: [command("Count", () => void runs++)],
    init: (app) => app.dispatcher.addCondition("*", json()),
  });
  const line = await openLine(url);
  line.socket.write(head("POST /", { ...formType, "content-length": 9, expect: "100-continue" }));
  await line.until("100 Continue");
  line.socket.end("a=1");
  await controller.close();
  expect([runs, logs]).toEqual([0, []]);
});
