import { AsyncLocalStorage } from "node:async_hooks";
import { performance } from "node:perf_hooks";
import timers from "node:timers";
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { json } from "qframe";
import { defaultLimits } from "../../framework/http/limits";
import { RequestQueue } from "../../framework/http/RequestQueue";
import { command } from "../support/app";
import { stopClock } from "../support/clock";
import { ask, head, openLine, serveApp } from "./sockets";

/** A connection to an app whose command tells what it finds in a storage, and enters its own value. */
async function entering() {
  const storage = new AsyncLocalStorage<string>();
  const app = await serveApp({
    commands: [
      command("Enter", (request) => {
        request.saveVar("seen", storage.getStore() ?? "nothing");
        request.saveVar("n", request.requireInt("n"));
        storage.enterWith(`request ${request.getParam("n")}`);
      }),
    ],
    init: (app) => app.dispatcher.addCondition("*", json("seen", "n")),
  });
  const line = await openLine(app.url);
  function answers() {
    line.socket.destroy();
    storage.disable();
    return line.received.match(/\{.*?\}/g)!.map((text) => JSON.parse(text));
  }
  return { line, answers };
}

const numbers = Array.from({ length: 20 }, (_, n) => n);
const unseen = numbers.map((n) => ({ seen: "nothing", n }));

test("requests that come together are answered in order, each in a context of its own", async () => {
  const { line, answers } = await entering();
  line.socket.write(numbers.map((n) => head(`GET /?cmd=Enter&n=${n}`)).join(""));
  await line.until('"n":19}');
  expect(answers()).toEqual(unseen);
});

test.each([
  { ms: 0, turned: false },
  { ms: 1, turned: true },
])("between batches of $ms ms a request, the event loop turns: $turned", async ({ ms, turned }) => {
  let hasTurned = false;
  const app = await serveApp({
    commands: [
      command("Work", (request) => {
        if (request.requireInt("n") === 1) setImmediate(() => (hasTurned = true));
        jest.mocked(performance.now).mockReturnValue(performance.now() + ms);
        request.saveVar("turned", hasTurned);
        request.saveVar("n", request.requireInt("n"));
      }),
    ],
    init: (app) => app.dispatcher.addCondition("*", json("turned", "n")),
  });
  const line = await openLine(app.url);
  stopClock();
  line.socket.write(numbers.map((n) => head(`GET /?cmd=Work&n=${n}`)).join(""));
  await line.until('"n":19}');
  line.socket.destroy();
  expect(line.received).toContain(JSON.stringify({ turned, n: 19 }));
});

test("a request that finds the server idle has a context of its own, not its connection's", async () => {
  const { line, answers } = await entering();
  for (const n of numbers) {
    await sleep(20);
    line.socket.write(head(`GET /?cmd=Enter&n=${n}`));
    await line.until(`"n":${n}}`);
  }
  expect(answers()).toEqual(unseen);
});

test("a request is answered while a test has replaced the timers, as node:test does", async () => {
  const { url } = await serveApp({
    commands: [command("Home")],
    init: (app) => app.dispatcher.addCondition("Home", json()),
  });
  const faked = jest.spyOn(timers, "setImmediate").mockReturnValue(undefined as never);
  const answer = ask(url, "/", { signal: AbortSignal.timeout(20_000) });
  expect((await answer.finally(() => faked.mockRestore())).status).toBe(200);
});

test("many requests are answered while a test has replaced the ticks, as jest can", async () => {
  const answer = jest.fn((_, done) => done());
  const queue = new RequestQueue(answer, defaultLimits);
  const faked = jest.spyOn(process, "nextTick").mockReturnValue();
  for (const n of numbers) queue.add({ n, hasBody: () => true, hasLeft: () => false } as never);
  for (let turn = 0; turn < numbers.length; turn++) await nextTurn();
  faked.mockRestore();
  expect(answer.mock.calls.map(([{ n }]) => n)).toEqual(numbers);
});
