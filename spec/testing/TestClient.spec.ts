import { existsSync } from "node:fs";
import { join } from "node:path";
import { Command, json, redirect, redirectTo, respond } from "qframe";
import { z } from "zod";
import { command, folderWith } from "../support/app";
import { openClient } from "./openClient";

const Task = z.object({ summary: z.string().min(1, "Say what") });

function openTasks() {
  const tasks: string[] = [];
  return openClient({
    files: {
      "views/list.ejs": `<%= message %> <a href="<%= url("Add") %>">Add\n a task</a>`,
      "views/add.ejs": `<form method="post"><input name="summary"><%= form.error("summary") %></form>`,
    },
    commands: [
      command("List", (request) => request.saveVar("tasks", [...tasks])),
      command("Add", async (request) => {
        const form = await request.readForm(Task);
        if (!form.submitted) return Command.CMD_UNPROCESSED;
        if (!form.valid) return Command.CMD_ERROR;
        tasks.push(form.data.summary);
        request.setMessage("Added");
      }),
    ],
    init({ dispatcher }) {
      dispatcher.addCondition("List", "list");
      dispatcher.addCondition("Add", "add");
      dispatcher.addCondition("Add", redirect("List"), Command.CMD_SUCCESS);
    },
  });
}

/** `/?status=307&to=/x` redirects, `?cookie=` sets that cookie, and anything else is echoed. */
function openEcho() {
  const echo = respond((request) => {
    const headers = new Headers(request.getParamList("cookie").map((c) => ["set-cookie", c]));
    const location = request.getParam("to");
    if (location !== undefined) headers.set("location", location);
    const names = ["origin", "referer", "sec-fetch-site", "content-type", "cookie"];
    const seen = Object.fromEntries(names.map((name) => [name, request.getHeader(name)]));
    const body = request.getRawBody().toString();
    const status = request.getInt("status") ?? 200;
    return Response.json({ ...seen, method: request.getMethod(), body }, { status, headers });
  });
  return openClient({
    files: { "application.ini": "[*]\ncontroller = Echo" },
    commands: [command("Echo", (r) => void r.getRawBody(), { methods: ["GET", "POST", "PUT"] })],
    init: (app) => app.dispatcher.addCondition("Echo", echo),
  });
}

test("a visitor fails, corrects, and sees the message once", async () => {
  const client = await openTasks();
  const form = await (await client.get("/")).click("Add a task");
  expect(form).toMatchObject({ status: 200, view: "add", url: "/?cmd=Add" });

  const failed = await form.submit({ summary: "" });
  expect(failed).toMatchObject({ status: 422, commands: [["Add", Command.CMD_ERROR]] });
  expect(failed.text).toContain("Say what");

  const list = await failed.submit({ summary: "Måla 🙂" });
  expect(list).toMatchObject({ status: 200, url: "/", view: "list", vars: { tasks: ["Måla 🙂"] } });
  expect(list.text).toContain("Added");
  expect((await client.get("/")).text).not.toContain("Added");
});

test("follow: false gives the redirect itself", async () => {
  const page = await (await openTasks()).post("/?cmd=Add", { summary: "a" }, { follow: false });
  expect(page).toMatchObject({ status: 303, view: undefined, commands: [["Add", 200]] });
  expect(page.headers.get("location")).toBe("/");
});

test("another origin header makes it a cross-site write", async () => {
  const headers = { Origin: "https://other.example" };
  const page = await (await openTasks()).post("/?cmd=Add", { summary: "a" }, { headers });
  expect(page).toMatchObject({ status: 403, commands: [] });
});

test("no secret is written to disk", async () => {
  const [before, folder] = [process.cwd(), folderWith()];
  process.chdir(folder);
  try {
    expect((await (await openTasks()).post("/?cmd=Add", { summary: "a" })).text).toContain("Added");
  } finally {
    process.chdir(before);
  }
  expect(existsSync(join(folder, "data"))).toBe(false);
});

test("post sends lists, numbers and boxes, with a browser's headers", async () => {
  const fields = { "a[]": [1, "x y"], on: true, off: false, none: undefined };
  expect(JSON.parse((await (await openEcho()).post("/", fields)).text)).toEqual({
    method: "POST",
    body: "a%5B%5D=1&a%5B%5D=x+y&on=on",
    origin: "http://localhost",
    referer: "http://localhost/",
    "sec-fetch-site": "same-origin",
    "content-type": "application/x-www-form-urlencoded",
  });
});

test("post sends text as it is, by any method", async () => {
  const options = { method: "put", headers: { "Content-Type": "application/json" } };
  const page = await (await openEcho()).post("/", '{"a":1}', options);
  expect(JSON.parse(page.text)).toMatchObject({
    method: "PUT",
    body: '{"a":1}',
    "content-type": "application/json",
  });
});

test("post sends a File as multipart, and refuses another object", async () => {
  const client = await openClient({
    commands: [
      command("Upload", async (request) => {
        const { data } = await request.readForm(z.object({ photo: z.file() }));
        request.saveVar("got", [data!.photo.name, data!.photo.type, await data!.photo.text()]);
      }),
    ],
    init: (app) => app.dispatcher.addCondition("Upload", json("got")),
  });
  const photo = new File(["a\nb"], 'å "1".png', { type: "image/png" });
  expect((await client.post("/", { photo })).vars.got).toEqual(['å "1".png', "image/png", "a\nb"]);
  await expect(client.post("/", { user: { a: 1 } as never })).rejects.toThrow('"user[key]"');
});

test.each([
  [301, "GET", ""],
  [302, "GET", ""],
  [303, "GET", ""],
  [307, "POST", "a=1"],
  [308, "POST", "a=1"],
])("after a POST, %i leads to a %s", async (status, method, body) => {
  const page = await (await openEcho()).post(`/x/y?status=${status}&to=next`, { a: 1 });
  expect(page.url).toBe("/x/next");
  expect(JSON.parse(page.text)).toMatchObject({ method, body });
});

test("a redirect to another site is returned, and a loop is an error", async () => {
  const client = await openClient({
    commands: [command("Loop"), command("Pay")],
    init({ dispatcher }) {
      dispatcher.addCondition("Loop", redirectTo("/"));
      dispatcher.addCondition("Pay", redirectTo("https://pay.example/", { external: true }));
    },
  });
  expect((await client.get("/?cmd=Pay")).headers.get("location")).toBe("https://pay.example/");
  await expect(client.get("/")).rejects.toThrow("/ redirects more than 20 times");
  await expect(client.get("https://pay.example/")).rejects.toThrow("is outside the app");
});

test("cookies keep to their path and their life", async () => {
  const client = await openEcho();
  const set = (cookie: string) => client.post("/dir/page", { cookie });
  const sentTo = async (path: string) => JSON.parse((await client.get(path)).text).cookie;
  await set("all=1; Path=/");
  await set("here=2");
  await set("old=3; Path=/; Expires=Thu, 01 Jan 1970 00:00:00 GMT");
  expect(await sentTo("/dir")).toBe("here=2; all=1");
  expect(await sentTo("/directory")).toBe("all=1");
  await set("all=; Path=/; Max-Age=0");
  expect(await sentTo("/")).toBeUndefined();
});

test("close runs the app's callbacks, and ends the client", async () => {
  const closed = jest.fn();
  const client = await openClient({ open: (app) => app.onClose(closed) });
  await client.close();
  expect(closed).toHaveBeenCalledTimes(1);
  await expect(client.get("/")).rejects.toMatchObject({ code: "QF_TEST_CLIENT" });
});
