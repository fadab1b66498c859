import { json, redirect, redirectTo, respond, view, type RequestHelper, type Target } from "qframe";
import { command, startApp } from "../support/app";

function leadingTo(target: Target, run?: (request: RequestHelper) => void) {
  return startApp({
    files: {
      "views/feed.ejs": "<feed>é</feed>",
      "application.ini": `
        [/tasks/:id]
        controller = Show
        parameters = int id
        [/tasks/:id/done/*]
        controller = Act
        parameters = int id, int page
        [/list/*]
        controller = List
        parameters = int page`,
    },
    commands: [command("Home", run), command("Show"), command("Act", run), command("List")],
    init: ({ dispatcher }) => dispatcher.addCondition("*", target),
  });
}

async function locationOf(target: Target, path = "/", run?: (request: RequestHelper) => void) {
  const { status, headers, text } = await (await leadingTo(target, run)).post(path);
  expect([status, text]).toEqual([303, ""]);
  return headers.get("location");
}

test.each([
  ["feed", "text/html; charset=utf-8"],
  [view("feed.ejs"), "text/html; charset=utf-8"],
  [view("feed", { contentType: "application/atom+xml" }), "application/atom+xml; charset=utf-8"],
  [view("feed", { contentType: "text/xml;charset=UTF-8" }), "text/xml;charset=UTF-8"],
])("the view %j is %s, with its length in bytes", async (target, type) => {
  const { text, headers } = await (await leadingTo(target)).send("/");
  expect([text, headers.get("content-type"), headers.get("content-length")]).toEqual([
    "<feed>é</feed>",
    type,
    "15",
  ]);
});

test("a view's code must be an HTTP code", () => {
  expect(() => view("feed", { status: 42 })).toThrow("not 42");
});

describe("redirect", () => {
  const saveId = (request: RequestHelper) => request.saveVar("id", 8);

  test.each([
    ["the default command", redirect("home"), "/", undefined, "/"],
    [
      "an object",
      redirect("Show", { id: 7, tab: "a b" }),
      "/tasks/9/done",
      saveId,
      "/tasks/7?tab=a%20b",
    ],
    [
      "a function",
      redirect("Show", async (r) => ({ id: r.getParam("to") })),
      "/?to=6",
      saveId,
      "/tasks/6",
    ],
    ["a saved variable", redirect("Show"), "/tasks/9/done", saveId, "/tasks/8"],
    ["this request's path", redirect("Show"), "/tasks/9/done", undefined, "/tasks/9"],
    ["this request's query", redirect("Show"), "/?id=5&x=1", undefined, "/tasks/5"],
    ["nothing for an optional parameter", redirect("List"), "/tasks/9/done/2", undefined, "/list"],
  ])("takes %s", async (_, target, path, run, location) => {
    expect(await locationOf(target, path, run)).toBe(location);
  });

  test("is an error if a required parameter is nowhere", async () => {
    const { send, logs } = await leadingTo(redirect("Show"));
    expect((await send("/")).status).toBe(500);
    expect(logs[0].err).toMatchObject({ code: "QF_NO_URL" });
  });
});

test.each([
  ["https://pay.example/a?b=c%20d#e", "https://pay.example/a?b=c%20d#e"],
  ["https://bücher.example/ü", "https://xn--bcher-kva.example/%C3%BC"],
  ["https://pay.example/a\r\nset-cookie: x=1", "https://pay.example/aset-cookie:%20x=1"],
  ["", "/"],
])("an external redirectTo %j goes to %s", async (url, location) => {
  expect(await locationOf(redirectTo(() => url, { external: true }))).toBe(location);
});

test("json sends just the named variables", async () => {
  const { send } = await leadingTo(json("tasks", "big", "unsaved"), (request) => {
    request.saveVar("tasks", [{ summary: "café 🙂" }]);
    request.saveVar("big", 9007199254740993n);
    request.saveVar("secret", "x");
  });
  const { text, headers } = await send("/");
  expect(text).toBe('{"tasks":[{"summary":"café 🙂"}],"big":"9007199254740993"}');
  expect(headers.get("content-type")).toBe("application/json; charset=utf-8");
});

describe("respond", () => {
  test("sends the Response, with the command's headers and cookies too", async () => {
    const target = respond(async (request) => {
      const body = new Blob(["a,b\n", request.getCommand()]).stream();
      return new Response(body, { status: 201, headers: { "set-cookie": "a=1", "x-own": "1" } });
    });
    const { send } = await leadingTo(target, (request) => request.setCookie("b", "2"));
    const { status, text, headers } = await send("/");
    expect([status, text, headers.get("x-own")]).toEqual([201, "a,b\nHome", "1"]);
    expect(headers.getSetCookie()).toEqual(["a=1", expect.stringMatching(/^b=2;/)]);
  });

  test("needs a Response that has not been sent before", async () => {
    const once = new Response("once");
    const { send, logs } = await leadingTo(respond(() => once));
    expect([(await send("/")).text, (await send("/")).status]).toEqual(["once", 500]);
    expect(logs[0].err).toMatchObject({ code: "QF_BAD_RESPONSE" });
  });

  test.each([[undefined], ["text"], [Response.error()]])("refuses %p", async (value) => {
    const { send, logs } = await leadingTo(respond(() => value as Response));
    expect((await send("/")).status).toBe(500);
    expect(logs[0].err).toMatchObject({ code: "QF_BAD_RESPONSE" });
  });
});
