import fc from "fast-check";
import { randomBytes } from "node:crypto";
import fs, { existsSync, readdirSync } from "node:fs";
import os from "node:os";
import { join } from "node:path";
import { Readable } from "node:stream";
import { setImmediate as nextTurn } from "node:timers/promises";
import { respond, type RequestHelper, type Settings } from "qframe";
import { z } from "zod";
import { Deadlines } from "../../framework/http/Deadlines";
import { defaultLimits } from "../../framework/http/limits";
import { readMultipart } from "../../framework/http/readMultipart";
import { command, folderWith } from "../support/app";
import { startClock, stopClock } from "../support/clock";
import { waitFor } from "../support/programs";
import { ask, gate, head, openLine, serveApp } from "./sockets";

const contentType = "multipart/form-data; boundary=line";
const headers = { "content-type": contentType };
const end = "--line--\r\n";

function part(name: string, value: string, fileName?: string) {
  const file = fileName === undefined ? "" : `; filename="${fileName}"\r\nContent-Type: image/png`;
  return `--line\r\nContent-Disposition: form-data; name="${name}"${file}\r\n\r\n${value}\r\n`;
}

let temporary: string;
const leftOver = () => readdirSync(temporary);
const cleanedUp = () => waitFor("the uploads to go", () => leftOver().length === 0);

/** Sends uploads to a folder of this test's own. */
function watchUploads(folder = (temporary = folderWith())) {
  jest.spyOn(os, "tmpdir").mockReturnValue(folder);
}
afterEach(() => jest.restoreAllMocks());

describe("the parser", () => {
  beforeEach(() => watchUploads());

  async function parse(text: string, sizes: number[] = [Infinity], slowly = false) {
    async function* chunks() {
      const bytes = Buffer.from(text);
      for (let at = 0, n = 0; at < bytes.length;) {
        yield bytes.subarray(at, (at += sizes[n++ % sizes.length]!));
        if (slowly) await nextTurn();
      }
    }
    const options = {
      contentType,
      declared: 0,
      limits: defaultLimits,
      stalls: new Deadlines(6e4),
      hold() {},
    };
    const body = await readMultipart(Readable.from(chunks()), options);
    const fields = await Promise.all(
      body.fields.map(async ({ name, value }) =>
        typeof value === "object" ? [name, await value.text(), value.name] : [name, value],
      ),
    );
    await body.removeUploads();
    return fields;
  }

  const runs = {
    seed: Number(process.env.FUZZ_SEED ?? 1),
    numRuns: Number(process.env.FUZZ_RUNS ?? 200),
  };
  const pieces = ["a", "ö", "\r\n", "\r", "-", "\r\n--", "\r\n--lin", "\r\n-x", "\r\n\r\n"];
  const content = fc.string({ unit: fc.constantFrom(...pieces) });
  const name = fc.constantFrom("a", "b[]", "Malmö");
  const field = fc.oneof(fc.tuple(name, content), fc.tuple(name, content, name));
  const form = fc.array(field, { maxLength: 5 });
  const sizes = fc.array(fc.integer({ min: 1, max: 150 }), { minLength: 1 });
  const encode = (fields: string[][]) =>
    fields.map(([name, value, file]) => part(name!, value!, file)).join("") + end;

  test("any form comes through whole and in order, however the network cuts it", async () => {
    const property = fc.asyncProperty(form, sizes, fc.boolean(), async (fields, sizes, slowly) =>
      expect(await parse(encode(fields), sizes, slowly)).toEqual(fields),
    );
    await fc.assert(property, { ...runs, timeout: 60_000, endOnFailure: true });
    expect(leftOver()).toEqual([]);
  });

  test("a damaged form is read or refused, and never hangs or leaves a file", async () => {
    const damage = fc.tuple(fc.nat(), fc.nat(60), fc.constantFrom("", "\r\n--line", ...pieces));
    const property = fc.asyncProperty(form, sizes, damage, async (fields, sizes, damage) => {
      const text = encode(fields);
      const at = damage[0] % text.length;
      const damaged = text.slice(0, at) + damage[2] + text.slice(at + damage[1]);
      await parse(damaged, sizes).catch((error) => expect(error).toMatchObject({ status: 400 }));
      expect(leftOver()).toEqual([]);
    });
    await fc.assert(property, { ...runs, timeout: 60_000, endOnFailure: true });
  });

  test("large files of near-boundaries come through unchanged", async () => {
    const text = "\r\n--linx\r\n-y\r\n--lz".repeat(20_000);
    const fields = [1, 2, 3].map((n) => ["f", text + n, `${n}.bin`]);
    expect(await parse(encode(fields), [65_536, 1001, 7])).toEqual(fields);
  });

  test("an empty file input is no file, but an empty file is one", async () => {
    const text = part("none", "", "").repeat(30) + part("empty", "", "e.txt") + part("a", "Hi");
    expect(await parse(text + end)).toEqual([
      ["empty", "", "e.txt"],
      ["a", "Hi"],
    ]);
  });

  test("names lose their folders and the browser's escapes", async () => {
    const text = part("a%22b", "1", "../../x %22y%22.png") + part("b", "2", "C:\\photos\\me.png");
    expect(await parse(`preamble\r\n${text}${end}epilogue`, [9])).toEqual([
      ['a"b', "1", 'x "y".png'],
      ["b", "2", "me.png"],
    ]);
  });

  test.each([
    ["ends in a field", part("a", "1")],
    ["ends in a file", part("a", "1", "a.png")],
    ["has no boundary", "a=1"],
    ["has a part without a name", `--line\r\nContent-Disposition: form-data\r\n\r\n1\r\n${end}`],
  ])("a body that %s is a 400", async (_, text) => {
    await expect(parse(text)).rejects.toMatchObject({ status: 400 });
  });
});

describe("uploads", () => {
  const Photo = z.object({ photo: z.file() });
  const photo = part("photo", "x".repeat(200_000), "me.png");

  /** An app that sends the photo back, after `meanwhile`. */
  async function album(meanwhile?: (request: RequestHelper) => unknown, settings?: Settings) {
    const upload = command("Upload", async (request) => {
      const form = await request.readForm(Photo);
      if (form.valid) request.saveVar("photo", form.data.photo);
      await meanwhile?.(request);
    });
    const sendBack = respond((request) => new Response(request.getVar<File>("photo")));
    const app = await serveApp({
      settings,
      commands: [upload],
      init: ({ dispatcher }) => dispatcher.addCondition("Upload", sendBack),
    });
    watchUploads();
    return app;
  }

  async function startUpload(url: string) {
    const line = await openLine(url);
    line.socket.write(head("POST /", { ...headers, "content-length": 1e6 }) + photo);
    await waitFor("the upload to start", () => leftOver().length > 0);
    return line;
  }

  test("are on disk until the response has been sent", async () => {
    let during: string[] = [];
    const { url } = await album(() => (during = leftOver()));
    const response = await ask(url, "/", { headers, body: photo + end });
    expect([response.headers["content-type"], response.text.length]).toEqual(["image/png", 2e5]);
    expect(during).toHaveLength(1);
    await cleanedUp();
  });

  test.each([
    ["throws", 500, () => Promise.reject(new Error("Broken")), undefined],
    ["is stuck", 503, () => gate().opened, { limits: { commandMs: 50 } }],
  ])("are removed when the command %s", async (_, status, meanwhile, settings) => {
    const { url } = await album(meanwhile, settings);
    expect((await ask(url, "/", { headers, body: photo + end })).status).toBe(status);
    await cleanedUp();
  });

  test("are removed when the client leaves halfway, and nothing is logged", async () => {
    const { url, logs, controller } = await album();
    (await startUpload(url)).socket.destroy();
    await controller.close();
    expect([leftOver(), logs]).toEqual([[], []]);
  });

  test("are removed when the client stalls", async () => {
    const { url } = await album(undefined, { limits: { stallMs: 1000 } });
    stopClock();
    const line = await startUpload(url);
    startClock();
    await line.closed;
    expect([line.received.slice(9, 12), leftOver()]).toEqual(["408", []]);
  });

  test("are gone once close() has cut their requests", async () => {
    const reached = gate();
    const stuck = () => (reached.open(), gate().opened);
    const { url, controller } = await album(stuck, { limits: { shutdownMs: 20 } });
    await startUpload(url);
    const running = ask(url, "/", { headers, body: photo + end });
    await reached.opened;
    await controller.close();
    await cleanedUp();
    expect((await running).status).toBe(503);
  });

  test.each([
    ["uploadBytes", part("photo", "x".repeat(11 * 2 ** 20), "a.png").repeat(2)],
    ["uploadFiles", part("photo", "x", "a.png").repeat(21)],
    ["bodyBytes", photo + part("a", "x".repeat(2 ** 20 + 9))],
    ["bodyBytes", photo + part("a", "x".repeat(2 ** 19)).repeat(3)],
    ["fields", photo + part("a", "1").repeat(5000)],
    ["fields", photo + "--line\r\n\r\n\r\n".repeat(5000)],
    ["nesting", photo + part(`a${"[b]".repeat(17)}`, "1")],
  ])("past limits.%s are refused by name, and removed", async (limit, text) => {
    const { url, logs } = await album();
    for (const body of [text + end, [text, end]]) {
      expect(await ask(url, "/", { headers, body })).toMatchObject({
        status: limit === "nesting" ? 400 : 413,
        text: expect.stringContaining("up to"),
      });
      expect(logs).toContainEqual(expect.objectContaining({ rule: `limits.${limit}` }));
      expect(leftOver()).toEqual([]);
    }
  });

  test("arrive unchanged, although their chunks are freed on the way", async () => {
    const { url } = await album();
    // Without the dot, a random "e" would complete the boundary.
    const content = `${randomBytes(30_000).toString("hex")}${"\r\n--lin".repeat(99)}.`.repeat(80);
    const others = `${part("a[]", "x".repeat(900))}${part("b", "", "")}`.repeat(500);
    const body = others + part("photo", content, "me.png") + others + end;
    expect((await ask(url, "/", { headers, body })).text === content).toBe(true);
  });

  test("at the limits are accepted", async () => {
    const { url } = await album();
    const files = part("more[]", "x".repeat(2 ** 20), "a.png").repeat(20);
    const body = files + part("a[]", "1").repeat(4980) + end;
    expect((await ask(url, "/", { headers, body })).status).toBe(200);
  });

  test("that cannot be written are a logged 500", async () => {
    const { url, logs } = await album();
    watchUploads(join(temporary, "missing"));
    expect((await ask(url, "/", { headers, body: photo + end })).status).toBe(500);
    expect(logs).toMatchObject([{ err: { code: "ENOENT" } }]);
  });

  (existsSync("/dev/full") ? test : test.skip)("on a full disk are a logged 500", async () => {
    const { url, logs } = await album();
    const { open } = fs.promises;
    jest.spyOn(fs.promises, "open").mockImplementation(() => open("/dev/full", "w"));
    expect((await ask(url, "/", { headers, body: photo + end })).status).toBe(500);
    expect([logs, leftOver()]).toMatchObject([[{ err: { code: "ENOSPC" } }], []]);
  });
});
