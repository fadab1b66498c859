import { DataStore } from "qframe";
import { z } from "zod";
import { command, startApp } from "../support/app";

test("a store keeps values of any name, and a message", () => {
  const store = new DataStore();
  expect([store.getVar("toString"), store.getMessage()]).toEqual([undefined, ""]);
  store.setVar("__proto__", 1);
  store.setMessage("Hi");
  store.getVars().added = 2;
  expect([Object.entries(store.getVars()), store.getMessage()]).toEqual([[["__proto__", 1]], "Hi"]);
});

test("the process-wide one is writable only while an app starts, and views never see it", async () => {
  const shared = DataStore.getInstance();
  const app = await startApp({
    files: { "views/page.ejs": "<%= locals.dsn %>|<%= read %>" },
    commands: [command("Read", (r) => r.saveVar("read", DataStore.getInstance().getVar("dsn")))],
    init: ({ dispatcher }) => dispatcher.addCondition("Read", "page"),
    open: () => shared.setVar("dsn", "sqlite::memory:"),
  });
  expect((await app.send("/")).text).toBe("|sqlite::memory:");
  const frozen = expect.objectContaining({ code: "QF_FROZEN" });
  expect(() => shared.setVar("dsn", "other")).toThrow(frozen);
  expect(() => shared.setMessage("Hi")).toThrow(frozen);
});

test("200 requests that all run at once each keep their own data", async () => {
  const count = 200;
  const waiting: (() => void)[] = [];
  const Save = command("Save", async (request) => {
    const { data } = await request.readForm(z.object({ n: z.number() }));
    const session = await request.getSession();
    request.saveVar("n", data!.n);
    request.setMessage(`${data!.n}`);
    request.setHeader("x-n", data!.n);
    session.set("n", data!.n);
    // Nobody goes on until all are here, and then the last goes first.
    await new Promise<void>((go) => {
      if (waiting.unshift(go) === count) for (const each of waiting) each();
    });
    request.saveVar("kept", (await request.getSession()).get("n"));
  });
  const app = await startApp({
    files: { "views/page.ejs": `<%= [n, message, form.value("n"), kept] %>` },
    commands: [Save],
    init: ({ dispatcher }) => dispatcher.addCondition(Save, "page"),
  });
  const numbers = [...Array(count).keys()];
  const pages = await Promise.all(numbers.map((n) => app.post("/", `n=${n}`)));
  expect(pages.map(({ text, headers }) => `${text},${headers.get("x-n")}`)).toEqual(
    numbers.map((n) => Array(5).fill(n).join()),
  );
});
