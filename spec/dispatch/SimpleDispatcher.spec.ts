import { Command, json, view, type Status } from "qframe";
import { z } from "zod";
import { command, startApp, type PlannedApp } from "../support/app";

const { CMD_SUCCESS, CMD_UNPROCESSED, CMD_ERROR, CMD_FORBIDDEN, CMD_NOT_FOUND } = Command;
const names = ["own", "backstop", "any", "anyBackstop", "first", "second"];
const files = Object.fromEntries(names.map((name) => [`views/${name}.ejs`, name]));

const Ends = command(
  "Ends",
  async (request) => {
    await request.readQuery(z.object({ page: z.number().optional() }));
    if (request.getInt("http")) request.setHttpStatus(request.requireInt("http"));
    return request.getInt("with") ?? request.getParam("with");
  },
  { methods: ["GET", "POST", "PUT", "PATCH", "DELETE"] },
);
const Outer = command("Outer", async (request) => {
  await new Ends().execute(request);
  return request.getInt("outer");
});

function wired(init: (dispatcher: PlannedApp["dispatcher"]) => void) {
  return startApp({ files, commands: [Ends, Outer], init: (app) => init(app.dispatcher) });
}

describe("look-up", () => {
  const order = (status: Status): [string, string, Status?][] => [
    ["Ends", "own", status],
    ["Ends", "backstop"],
    ["*", "any", status],
    ["*", "anyBackstop"],
  ];
  async function shown(status: Status, without: number) {
    const { send } = await wired((dispatcher) => {
      dispatcher.addCondition("Ends", "first", "another-status");
      for (const condition of order(status).slice(without)) dispatcher.addCondition(...condition);
    });
    const page = await send(`/?with=${status}`);
    return names.includes(page.text) ? page.text : page.status;
  }

  test.each([CMD_SUCCESS, CMD_ERROR, "sold-out"])(
    "for %j takes four steps in order",
    async (status) => {
      const pages = await Promise.all([0, 1, 2, 3, 4].map((without) => shown(status, without)));
      expect(pages).toEqual(["own", "backstop", "any", "anyBackstop", 500]);
    },
  );

  test.each([CMD_FORBIDDEN, CMD_NOT_FOUND])("for %d skips both backstops", async (status) => {
    const pages = await Promise.all([0, 1, 2, 3, 4].map((without) => shown(status, without)));
    expect(pages).toEqual(["own", "any", "any", status, status]);
  });

  test("a later condition replaces an earlier, by class or in any letter case", async () => {
    const { send } = await wired((dispatcher) => {
      dispatcher.addCondition("eNDS", "first");
      dispatcher.addCondition(Ends, "second.ejs");
    });
    expect((await send("/")).text).toBe("second");
  });

  test("the primary command decides, whatever the one that it ran returned", async () => {
    const { send } = await wired((dispatcher) => {
      dispatcher.addCondition("Ends", "first", CMD_NOT_FOUND);
      dispatcher.addCondition("Outer", "second");
    });
    expect(await send("/?cmd=Outer&with=404")).toMatchObject({ status: 200, text: "second" });
  });

  test("no target is a DispatchException that names command and status", async () => {
    const { send, logs } = await wired(() => {});
    await send("/");
    expect(logs[0].err).toMatchObject({
      name: "DispatchException",
      message: "No target for Ends with CMD_SUCCESS. Add a condition.",
    });
  });
});

describe.each([
  ["a view", "own"],
  ["json", json()],
])("the HTTP code of %s", (_, target) => {
  const app = wired((dispatcher) => {
    for (const status of [undefined, CMD_FORBIDDEN, CMD_NOT_FOUND]) {
      dispatcher.addCondition("Ends", target, status);
    }
  });

  test.each([
    ["GET", `with=${CMD_SUCCESS}`, 200],
    ["POST", `with=${CMD_UNPROCESSED}`, 200],
    ["GET", `with=${CMD_ERROR}`, 500],
    ["GET", `with=${CMD_ERROR}&page=x`, 400],
    ["GET", `with=${CMD_SUCCESS}&page=x`, 200],
    ["POST", `with=${CMD_ERROR}&page=x`, 422],
    ["PUT", `with=${CMD_ERROR}`, 422],
    ["PATCH", `with=${CMD_ERROR}`, 422],
    ["DELETE", `with=${CMD_ERROR}`, 422],
    ["GET", `with=${CMD_FORBIDDEN}`, 403],
    ["POST", `with=${CMD_NOT_FOUND}`, 404],
    ["GET", "with=sold-out", 200],
    ["GET", "with=503", 200],
    ["POST", `with=${CMD_ERROR}&http=503`, 503],
  ])("after %s ?%s is %d", async (method, query, code) => {
    const page = await (await app).send(`/?${query}`, { method });
    expect(page).toMatchObject({ status: code, text: target === "own" ? "own" : "{}" });
  });
});

test("setHttpStatus beats a target's code, which beats the status's", async () => {
  const { send } = await wired((d) => d.addCondition("Ends", view("own", { status: 410 })));
  expect((await send("/?with=500")).status).toBe(410);
  expect((await send("/?with=500&http=202")).status).toBe(202);
});

describe("a StackDispatcher", () => {
  const app = wired((dispatcher) => {
    dispatcher.addCondition("Outer", "own", CMD_SUCCESS);
    dispatcher.addCondition("*", "backstop");
    dispatcher.addStackCondition([["outer"], [Ends, CMD_ERROR]], "first");
    dispatcher.addStackCondition([["Ends", CMD_ERROR]], "second");
    dispatcher.addStackCondition([["Ends", CMD_NOT_FOUND]], "any");
  });

  test.each([
    ["takes the first that matches, before other conditions", "cmd=Outer&with=500", "first"],
    ["needs every listed command", "with=500", "second"],
    ["needs the status", "cmd=Outer", "own"],
    ["falls back on a backstop", "", "backstop"],
    ["sees an inner command's CMD_NOT_FOUND", "cmd=Outer&with=404", "any"],
    ["is skipped after a refusal", "cmd=Outer&with=500&outer=403", /403 Forbidden/],
  ])("%s", async (_, query, text) => {
    const page = await (await app).send(`/?${query}`);
    expect(page.text).toEqual(typeof text === "string" ? text : expect.stringMatching(text));
  });
});
