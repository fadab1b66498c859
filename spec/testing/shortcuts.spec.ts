import { MemoryStore } from "express-session";
import { json } from "qframe";
import { command } from "../support/app";
import { openClient } from "./openClient";

class Counter {
  count = 0;
}

const open = (settings = {}) =>
  openClient({
    settings,
    commands: [
      command("Home", async (request) => {
        const session = await request.getSession();
        request.saveVar("seen", [session.get("user"), session.get("role")]);
      }),
      command(
        "Add",
        (request) => void (request.getService(Counter).count += request.requireInt("by")),
        {
          methods: ["CLI"],
        },
      ),
    ],
    init: (app) => app.dispatcher.addCondition("Home", json()),
    open: (app) => app.addService(Counter, new Counter()),
  });

test("a spec runs a script, and looks at the app's own service", async () => {
  const client = await open();
  expect((await client.run("Add", { by: 3 })).status).toBe(200);
  expect(client.getService(Counter).count).toBe(3);
  expect(() => client.getService(Date)).toThrow("Nobody added the service Date");
});

test.each([
  ["a cookie", "/", {}],
  [
    "a store, under a base path",
    "/site/",
    { basePath: "/site", session: { store: new MemoryStore() } },
  ],
])("setSession replaces the session in %s", async (_, path, settings) => {
  const client = await open(settings);
  const seen = async () => (await client.get(path)).vars.seen;
  await client.setSession({ user: 1, role: "admin" });
  expect(await seen()).toEqual([1, "admin"]);
  void client.setSession({ user: 2 });
  expect(await seen()).toEqual([2, undefined]);
  await client.setSession({});
  expect(await seen()).toEqual([undefined, undefined]);
});
