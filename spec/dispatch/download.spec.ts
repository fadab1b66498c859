import { createReadStream } from "node:fs";
import { join } from "node:path";
import { PassThrough, Readable } from "node:stream";
import { Command, download, type RequestHelper } from "qframe";
import { z } from "zod";
import { command, folderWith, startApp } from "../support/app";
import { waitFor } from "../support/programs";

function sending(make: (request: RequestHelper) => unknown, inline = false) {
  return startApp({
    commands: [command("Export", async (request) => request.saveVar("file", await make(request)))],
    init: ({ dispatcher }) => dispatcher.addCondition("Export", download("file", { inline })),
  });
}

const responseFor = async (file: unknown, inline = false) =>
  (await sending(() => file, inline)).send("/");

const text = "a,é\n";
const bytes = Uint8Array.from(Buffer.from(`--${text}`)).subarray(2);

async function* rows() {
  yield "";
  yield "a,";
  yield Buffer.from("é\n");
}

test.each<[string, () => unknown, string | null]>([
  ["text", () => text, "5"],
  ["a Buffer", () => Buffer.from(text), "5"],
  ["part of a typed array", () => bytes, "5"],
  ["an ArrayBuffer", () => bytes.slice().buffer, "5"],
  ["a Blob", () => new Blob([text]), "5"],
  ["a file's stream", () => createReadStream(join(folderWith({ a: text }), "a")), null],
  ["a web stream", () => new Blob([text]).stream(), null],
  ["an async generator", rows, null],
])("the body may be %s", async (_, body, length) => {
  const response = await responseFor({ name: "a.csv", body: body() });
  expect([response.status, response.text]).toEqual([200, text]);
  expect(Object.fromEntries(response.headers)).toMatchObject({
    "content-type": "application/octet-stream",
    "content-disposition": 'attachment; filename="a.csv"',
  });
  expect(response.headers.get("content-length")).toBe(length);
});

test.each([[""], [new Blob([])], [Readable.from([])]])("a file may be empty (%#)", async (body) => {
  const { controller } = await sending(() => ({ name: "a", body }));
  const response = await fetch((await controller.listen({ port: 0, host: "127.0.0.1" })).url);
  expect([response.status, await response.text()]).toEqual([200, ""]);
});

test("an upload can be sent back, and is still on disk while it is", async () => {
  const Upload = z.object({ photo: z.file() });
  const { post } = await sending(async (request) => {
    const form = await request.readForm(Upload);
    return form.valid && form.data.photo;
  });
  const form = new FormData();
  form.set("photo", new File(["x".repeat(300_000)], "å.png", { type: "image/png" }));
  const response = await post("/", form);
  expect([response.text.length, response.headers.get("content-type")]).toEqual([
    300_000,
    "image/png",
  ]);
});

test.each([
  ["報告.csv", `attachment; filename="__.csv"; filename*=UTF-8''%E5%A0%B1%E5%91%8A.csv`],
  ["é🙂", `attachment; filename="__"; filename*=UTF-8''%C3%A9%F0%9F%99%82`],
  ['the "Q1" 2031/32.csv', 'attachment; filename="the \\"Q1\\" 2031_32.csv"'],
  ["a\r\nset-cookie: b", 'attachment; filename="a__set-cookie: b"'],
  ["\ud800", `attachment; filename="_"; filename*=UTF-8''%EF%BF%BD`],
  ["", "attachment"],
])("the name %j is sent as %s", async (name, header) => {
  expect((await responseFor(new File([], name))).headers.get("content-disposition")).toBe(header);
});

test.each([
  ["image/png", "inline", "image/png"],
  ["Video/MP4", "inline", "video/mp4"],
  ["audio/ogg", "inline", "audio/ogg"],
  ["application/pdf", "inline", "application/pdf"],
  ["text/plain", "inline", "text/plain;charset=utf-8"],
  ["text/csv; charset=UTF-8", "attachment", "text/csv;charset=UTF-8"],
  ["text/html", "attachment", "text/html;charset=utf-8"],
  ["image/svg+xml", "attachment", "image/svg+xml"],
  ["video/x+xml", "attachment", "video/x+xml"],
  ["image/png, text/html", "attachment", "application/octet-stream"],
  ["image/png;a=b,text/html", "inline", 'image/png;a="b,text/html"'],
])("asked to be inline, %j is %s, as %s", async (type, disposition, sent) => {
  const { headers } = await responseFor({ name: "a", type, body: "" }, true);
  expect([headers.get("content-disposition"), headers.get("content-type")]).toEqual([
    `${disposition}; filename="a"`,
    sent,
  ]);
});

test.each([[undefined], ["text"], [new Blob(["a"])], [{ name: "a" }], [{ name: "a", body: [1] }]])(
  "%j is no file, and the error says what to save",
  async (value) => {
    const { send, logs } = await sending(() => value);
    expect((await send("/")).status).toBe(500);
    expect(logs[0].err).toMatchObject({
      code: "QF_BAD_RESPONSE",
      message: expect.stringMatching(
        /Export saved something else\. Write request\.saveVar\("file"/,
      ),
    });
  },
);

test.each([
  ["cannot be opened", () => createReadStream(join(folderWith(), "gone"))],
  ["holds objects", () => Readable.from([{ id: 1 }])],
])("a stream that %s gets the error page", async (_, body) => {
  const { send, logs } = await sending(() => ({ name: "a", body: body() }));
  const { status, headers } = await send("/");
  expect([status, headers.get("content-disposition"), logs.length]).toEqual([500, null, 1]);
});

test("a stream cannot be sent twice", async () => {
  const body = Readable.from(["once"]);
  const { send } = await sending(() => ({ name: "a", body }));
  expect([(await send("/")).text, (await send("/")).status]).toEqual(["once", 500]);
});

test("a stream is closed after HEAD, and when the visitor leaves", async () => {
  const sources: PassThrough[] = [];
  const { controller } = await sending(() => {
    const body = new PassThrough();
    body.write("a");
    sources.push(body);
    return { name: "a", body };
  });
  const { url } = await controller.listen({ port: 0, host: "127.0.0.1" });
  await fetch(url, { method: "HEAD" });
  await (await fetch(url)).body!.cancel();
  await waitFor("both to close", () => sources.every((source) => source.destroyed));
  expect(sources).toHaveLength(2);
});

test("a refusal gets the error page, and not the file", async () => {
  const { send } = await startApp({
    commands: [
      command("Export", (request) => {
        request.saveVar("file", new File(["secret"], "a"));
        return Command.CMD_FORBIDDEN;
      }),
    ],
    init: ({ dispatcher }) => dispatcher.addCondition("Export", download("file")),
  });
  expect(await send("/")).toMatchObject({
    status: 403,
    text: expect.not.stringContaining("secret"),
  });
});

test("anything but a variable's name stops the start", async () => {
  const target = download(new File([], "a") as never);
  await expect(
    startApp({ init: ({ dispatcher }) => dispatcher.addCondition("*", target) }),
  ).rejects.toThrow("QF_BAD_CONDITION");
});
