import { setTimeout as sleep } from "node:timers/promises";
import { json, respond, type Settings } from "qframe";
import { command } from "../support/app";
import { waitFor } from "../support/programs";
import { ask, gate, head, openLine, serveApp } from "./sockets";

type Pull = (controller: ReadableStreamDefaultController, count: number) => unknown;

/** An app that answers with a stream, and counts what becomes of it. */
async function streaming(pull: Pull, settings?: Settings) {
  const seen = { made: 0, pulls: 0, cancelled: 0 };
  const target = respond(() => {
    let count = 0;
    seen.made++;
    const stream = new ReadableStream({
      pull: async (controller) => void (seen.pulls++, await pull(controller, count++)),
      cancel: () => void seen.cancelled++,
    });
    return new Response(stream);
  });
  const app = await serveApp({
    settings,
    commands: [command("Download")],
    init: ({ dispatcher }) => dispatcher.addCondition("Download", target),
  });
  const cancelled = (count = 1) => waitFor("a cancellation", () => seen.cancelled === count);
  return { ...app, seen, cancelled };
}

/** Downloads with a pause after every 2 MiB, and gives the size. */
async function readSlowly(url: string) {
  let size = 0;
  for await (const chunk of (await fetch(url)).body!) {
    if (size >> 21 !== (size += chunk.length) >> 21) await sleep(70);
  }
  return size;
}

const endless: Pull = (controller) => controller.enqueue(Buffer.alloc(2 ** 16));

test.each([0, 3])("a stream that fails after %d chunks is cut, and logged once", async (good) => {
  const { url, logs, send } = await streaming(async (controller, count) => {
    if (count === good) throw new Error("The source broke");
    controller.enqueue(await sleep(1, Buffer.from("part")));
  });
  await expect(ask(url, "/")).rejects.toMatchObject({ code: "ECONNRESET" });
  expect(logs).toMatchObject([{ err: { message: "The source broke" } }]);
  await expect(send("/")).rejects.toThrow("The source broke");
  expect((await ask(url, "/missing")).status).toBe(404);
});

test("a client that leaves cancels the stream, and logs nothing", async () => {
  const { url, logs, cancelled } = await streaming(endless);
  const line = await openLine(url);
  line.socket.write(head("GET /"));
  await line.until("200 OK");
  line.socket.destroy();
  await cancelled();
  expect(logs).toEqual([]);
});

test("a client that leaves cancels its pipelined streams too", async () => {
  const { url, seen, cancelled } = await streaming(() => gate().opened);
  const line = await openLine(url);
  line.socket.write(head("GET /").repeat(3));
  await waitFor("three responses", () => seen.made === 3);
  line.socket.destroy();
  await cancelled(3);
});

test("HEAD cancels the stream", async () => {
  const { url, cancelled } = await streaming(endless);
  expect((await ask(url, "/", { method: "HEAD" })).status).toBe(200);
  await cancelled();
});

test("through fetch, a stream is read no faster than its reader, who can cancel it", async () => {
  const { controller, seen, logs, cancelled } = await streaming(endless);
  const reader = (await controller.fetch(new Request("http://app.test/"))).body!.getReader();
  await reader.read();
  await sleep(50);
  expect(seen.pulls).toBeLessThan(10);
  await reader.cancel();
  await cancelled();
  expect(logs).toEqual([]);
});

test("a download that the client stops taking is dropped", async () => {
  const { url, cancelled } = await streaming(endless, { limits: { stallMs: 300 } });
  const line = await openLine(url);
  line.socket.pause().write(head("GET /"));
  await cancelled();
  line.socket.destroy();
});

test("a slow download that keeps moving outlasts every deadline", async () => {
  const { url } = await streaming(
    (controller, count) => (count < 1000 ? endless(controller, count) : controller.close()),
    { limits: { stallMs: 1000, commandMs: 1000 } },
  );
  expect(await readSlowly(url)).toBe(1000 * 2 ** 16);
});

test("a stream with nothing to say has not stalled", async () => {
  const { url } = await streaming(
    async (controller, count) =>
      count === 0 ? controller.enqueue(await sleep(900, Buffer.from("late"))) : controller.close(),
    { limits: { stallMs: 400 } },
  );
  expect((await ask(url, "/")).text).toBe("late");
});

test("a large page outlasts limits.stallMs too, while the client keeps taking it", async () => {
  const { url } = await serveApp({
    settings: { limits: { stallMs: 1000 } },
    commands: [command("Large", (request) => request.saveVar("text", "x".repeat(2 ** 26)))],
    init: ({ dispatcher }) => dispatcher.addCondition("Large", json("text")),
  });
  expect(await readSlowly(url)).toBe(2 ** 26 + '{"text":""}'.length);
});

/** `Page` sends `?size=` bytes, after `?wait=` milliseconds. */
function paging(stallMs: number) {
  const page = command("Page", async (request) => {
    await sleep(request.getInt("wait") ?? 0);
    request.saveVar("text", `${"x".repeat(request.requireInt("size"))} of ${request.getUrl()}`);
  });
  return serveApp({
    settings: { limits: { stallMs } },
    commands: [page],
    init: ({ dispatcher }) => dispatcher.addCondition("Page", json("text")),
  });
}

test("a large page's time limit does not cut the slow request behind it", async () => {
  const line = await openLine((await paging(500)).url);
  line.socket.write(head(`GET /?size=${2 ** 24}`) + head("GET /?size=1&wait=2500"));
  await Promise.race([line.until("of /?size=1&wait"), line.closed]);
  line.socket.destroy();
  expect(line.received.slice(-100)).toContain("of /?size=1&wait");
});

test("a client that takes none of many small pages is dropped", async () => {
  const { url, controller, logs } = await paging(300);
  const line = await openLine(url);
  line.socket.pause().write(head("GET /?size=60000").repeat(500));
  await waitFor("the drop", () => logs.length > 0);
  await controller.close();
  line.socket.destroy();
  // Otherwise `close` waits for limits.shutdownMs, and says so.
  expect(logs).toMatchObject([{ rule: "limits.stallMs" }]);
});

describe("a Content-Length of the app's own", () => {
  const declaring = (length: number) =>
    serveApp({
      commands: [command("Download")],
      init({ dispatcher }) {
        const headers = { "content-length": String(length) };
        dispatcher.addCondition(
          "Download",
          respond(() => new Response("Zoë", { headers })),
        );
      },
    });

  test("is sent if it counts the bytes", async () => {
    const { url, logs } = await declaring(4);
    expect(await ask(url, "/")).toMatchObject({ text: "Zoë", headers: { "content-length": "4" } });
    expect(logs).toEqual([]);
  });

  test.each([3, 5])("of %d for four bytes fails the download, and is logged", async (length) => {
    const { url, logs, send } = await declaring(length);
    await expect(ask(url, "/")).rejects.toMatchObject({ code: "ECONNRESET" });
    expect(logs).toMatchObject([{ err: { code: "QF_BAD_RESPONSE" } }]);
    await expect(send("/")).rejects.toThrow(`Content-Length of ${length}`);
  });
});
