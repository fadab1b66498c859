import { AsyncLocalStorage } from "node:async_hooks";
import timers from "node:timers";
import { json } from "qframe";
import { command } from "../support/app";
import { ask, head, openLine, serveApp } from "./sockets";

test("requests that come together are answered in order, each in a context of its own", async () => {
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
  const numbers = Array.from({ length: 20 }, (_, n) => n);
  const line = await openLine(app.url);
  line.socket.write(numbers.map((n) => head(`GET /?cmd=Enter&n=${n}`)).join(""));
  await line.until('"n":19}');
  line.socket.destroy();
  storage.disable();
  const answers = line.received.match(/\{.*?\}/g)!.map((text) => JSON.parse(text));
  expect(answers).toEqual(numbers.map((n) => ({ seen: "nothing", n })));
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
