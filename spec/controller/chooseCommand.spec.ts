import { json } from "qframe";
import { command, startApp } from "../support/app";

const named = (name: string, methods: string[]) =>
  command(
    name,
    (request) =>
      request.saveVar("ran", [name, request.getParam("id"), request.url(name, { id: 1 })]),
    { methods },
  );

const start = (ini: string) =>
  startApp({
    files: { "application.ini": ini },
    commands: [named("Show", ["GET"]), named("Save", ["GET", "POST"]), named("Remove", ["DELETE"])],
    init: (app) => app.dispatcher.addCondition("*", json("ran")),
  });

describe("of a route's commands", () => {
  const ini = "[/tasks/:id]\ncontroller = show,Save , Remove, ; three\nparameters = int id";

  test.each([
    ["GET", "Show"],
    ["POST", "Save"],
    ["DELETE", "Remove"],
  ])("the first that takes %s answers, and has that address", async (method, name) => {
    const { text } = await (await start(ini)).send("/tasks/4", { method });
    expect(JSON.parse(text).ran).toEqual([name, "4", "/tasks/1"]);
  });

  test("a 405 allows the methods of all", async () => {
    const { status, headers } = await (await start(ini)).send("/tasks/4", { method: "PUT" });
    expect([status, headers.get("allow")]).toEqual([405, "GET, HEAD, POST, DELETE"]);
  });

  test("cmd may name any, and the method still decides", async () => {
    const { send, post } = await start("[/tasks]\ncontroller = Show, Save");
    expect((await post("/tasks", "cmd=save")).text).toContain("Save");
    expect((await send("/tasks?cmd=save")).text).toContain("Show");
    expect((await send("/tasks?cmd=remove")).status).toBe(400);
  });

  test("each answers at the front door", async () => {
    const { post } = await start("[/]\ncontroller = Show, Save");
    expect(JSON.parse((await post("/")).text).ran).toEqual(["Save", null, "/?id=1"]);
  });
});

test.each([
  ["Save, Show", /application.ini:2[^]*Show can never answer at \[\/tasks\].* goes to Save first/],
  ["Show, show", /Show can never answer/],
  ["Show, Sav", /Unknown command "Sav". Did you mean "Save"/],
  [",", /names no command/],
])("controller = %s stops the start", async (list, message) => {
  await expect(start(`[/tasks]\ncontroller = ${list}`)).rejects.toThrow(message);
});
