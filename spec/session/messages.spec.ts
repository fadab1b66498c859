import { Command, json, redirect, respond } from "qframe";
import { command } from "../support/app";
import { openClient } from "../testing/openClient";

afterEach(() => jest.restoreAllMocks());

const madeByHand = respond((request) => {
  const headers = { "content-type": request.getParam("type")! };
  return new Response(request.getMessage(), { headers });
});

async function open() {
  const client = await openClient({
    files: {
      "views/page.ejs": "<%- message %>",
      "application.ini": "[/tasks]\ncontroller = List\n[/tasks/:id]\ncontroller = Save",
    },
    commands: [
      command("List", (request) => request.setMessage("Own")),
      command(
        "Save",
        async (request) => {
          request.setMessage(request.getParam("say") ?? "Saved");
          if (request.getParam("signOut")) await (await request.getSession()).destroy();
          return request.getParam("end") ?? Command.CMD_SUCCESS;
        },
        { methods: ["POST", "DELETE"] },
      ),
      command("Hop"),
      command("Poll"),
      command("Made"),
    ],
    init({ dispatcher }) {
      dispatcher.addCondition("*", "page");
      dispatcher.addCondition("Save", redirect("List"), Command.CMD_SUCCESS);
      dispatcher.addCondition("Save", redirect("Hop"), "hop");
      dispatcher.addCondition("Hop", redirect("List"));
      dispatcher.addCondition("Poll", json());
      dispatcher.addCondition("Made", madeByHand);
    },
  });
  return {
    ...client,
    save: (fields = {}, method = "POST") =>
      client.post("/tasks/3", fields, { follow: false, method }),
    shown: async () => (await client.get("/tasks")).text,
  };
}

test.each(["POST", "DELETE"])("after a %s and its 303, it shows once", async (method) => {
  const { save, shown } = await open();
  const { status, headers } = await save({}, method);
  expect([status, headers.get("location")]).toEqual([303, "/tasks"]);
  expect([await shown(), await shown()]).toEqual(["Saved", "Own"]);
});

test("the page that shows it is private", async () => {
  const page = await (await open()).post("/tasks/3");
  expect(page.headers.get("cache-control")).toContain("private");
});

test("without a redirect it is this page's alone", async () => {
  const { save, shown } = await open();
  expect([(await save({ end: "stay" })).text, await shown()]).toEqual(["Saved", "Own"]);
});

test.each([{ end: "hop" }, { signOut: 1 }])("it outlives %j", async (fields) => {
  expect((await (await open()).post("/tasks/3", fields)).text).toBe("Saved");
});

test("an image, a poll or a missing icon does not use it up", async () => {
  const { save, get, shown } = await open();
  await save();
  await get("/tasks", { headers: { "sec-fetch-dest": "image" } });
  await get("/?cmd=Poll");
  await get("/favicon.ico");
  expect(await shown()).toBe("Saved");
});

test.each([
  ["Text/HTML", "Own"],
  ["text/csv", "Saved"],
])("after a respond() of %s, the next page shows %j", async (type, next) => {
  const { save, get, shown } = await open();
  await save();
  expect([(await get(`/?cmd=Made&type=${type}`)).text, await shown()]).toEqual(["Saved", next]);
});

test("it does not greet the visitor later, even if the browser keeps the cookie", async () => {
  const { save, get } = await open();
  const cookie = (await save()).headers.get("set-cookie")!.split(";")[0]!;
  jest.spyOn(Date, "now").mockReturnValue(Date.now() + 6 * 60_000);
  expect((await get("/tasks", { headers: { cookie } })).text).toBe("Own");
});

test("a visitor cannot write one", async () => {
  const page = await (await open()).get("/tasks", { headers: { cookie: "qframe.message=Hi" } });
  expect(page.text).toBe("Own");
});

test.each(["x", "🙂", '"', "\u0001"])("5000 of %j are shortened to fit a cookie", async (unit) => {
  const { save, shown } = await open();
  const { headers } = await save({ say: unit.repeat(5000) });
  expect(headers.get("set-cookie")!.length).toBeLessThanOrEqual(4096);
  expect(await shown()).toMatch(new RegExp(`^(${unit}){200,}…$`, "u"));
});
