import { json, redirect } from "qframe";
import { command, startApp, type AppPlan } from "../support/app";

const ini = `
[/demo/*]
controller = Demo
parameters = int year, int month, mixed title
[/tag/*]
controller = Tag
parameters = mixed name
[/task/:id]
controller = Task
parameters = int id
[task/:slug]
controller = Named
parameters = string slug
[/feed.xml]
controller = Feed
[/c#/*]
controller = Sharp # a comment
[/café]
controller = Feed
`;
const names = ["Home", "Demo", "Tag", "Task", "Named", "Feed", "Sharp", "Page"];

async function routed(text: string, plan: AppPlan = {}) {
  const app = await startApp({
    files: { "application.ini": text },
    commands: names.map((name) =>
      command(name, (request) => {
        const params = { ...request.getParams(), cmd: undefined };
        request.saveVar("seen", [request.getCommand(), params]);
        request.saveVar("month", request.getInt("month"));
        request.saveVar("path", request.getPath());
      }),
    ),
    init: ({ dispatcher }) => dispatcher.addCondition("*", json("seen", "month", "path")),
    ...plan,
  });
  /** The command and its parameters, or the HTTP code. */
  async function reach(path: string, body?: string) {
    const { status, text } = await (body === undefined ? app.send(path) : app.post(path, body));
    return status === 200 ? JSON.parse(text).seen : status;
  }
  return { ...app, reach };
}
const app = routed(ini);

test.each([
  ["/demo", "Demo", {}],
  ["/demo/", "Demo", {}],
  ["/demo/2007/", "Demo", { year: "2007" }],
  ["/demo/2007/01", "Demo", { year: "2007", month: "01" }],
  [
    "/demo/2007/01/title?extra=more",
    "Demo",
    { year: "2007", month: "01", title: "title", extra: "more" },
  ],
  ["/demo/2007/08/007", "Demo", { year: "2007", month: "08", title: "007" }],
  ["/demo/2007?year=x&month=3", "Demo", { year: "2007", month: "3" }],
  ["/demo?year=", "Demo", { year: "" }],
  ["/%64emo/%32", "Demo", { year: "2" }],
  ["/tag/in%2Fout", "Tag", { name: "in/out" }],
  ["/tag/100%2525", "Tag", { name: "100%25" }],
  ["/tag/c++", "Tag", { name: "c++" }],
  ["/task/9007199254740991", "Task", { id: "9007199254740991" }],
  ["/task/-1", "Named", { slug: "-1" }],
  ["/task/1e3", "Named", { slug: "1e3" }],
  ["/task/٣", "Named", { slug: "٣" }],
  ["/feed.xml", "Feed", {}],
  ["/c%23/any/rest", "Sharp", {}],
  ["/caf\u00e9", "Feed", {}],
  ["/cafe\u0301", "Feed", {}],
  ["/", "Home", {}],
  ["/index.php", "Home", {}],
  ["/?cmd=", "Home", {}],
  ["/index.php?cmd=task&id=3", "Task", { id: "3" }],
  ["/task/3?cmd=TASK", "Task", { id: "3" }],
  ["/task/3?id[a]=x", "Task", { id: "3" }],
])("%s reaches %s with %j", async (path, name, params) => {
  expect(await (await app).reach(path)).toEqual([name, params]);
});

const unmatched = [
  ...["/demo/title", "/demo/2007/title", "/demo/2007/01/title/extra", "/demo//01", "/demos"],
  ...["/Demo", "/task", "/task/9007199254740993", "/feedxxml", "/index.php/demo"],
];

test.each(unmatched)("%s is a 404, or goes to [*]", async (path) => {
  expect(await (await app).reach(path)).toBe(404);
  const { reach } = await routed(`${ini}[*]\ncontroller = Page`);
  expect(await reach(path)).toEqual(["Page", {}]);
});

test.each([
  ["/?cmd=Task", undefined],
  ["/?cmd=Task&id=", undefined],
  ["/?cmd=Task&id=x", undefined],
  ["/?cmd=Demo&year=1.5", undefined],
  ["/?cmd=Task&id=x&id=1", undefined],
  ["/?cmd=Task&id=1&id[a]=x", undefined],
  ["/demo?year[]=x", undefined],
  ["/?cmd=Task&id=x", "id=1"],
  ["/demo/2007?month=May", undefined],
  ["/demo", "year=x"],
  ["/?id=3", "cmd=Task&id=x"],
])("a declared parameter holds for %s with the body %s", async (path, body) => {
  expect(await (await app).reach(path, body)).toBe(404);
});

test("elsewhere than the front door, a cmd for another command is a 400", async () => {
  const { reach } = await app;
  expect([await reach("/demo?cmd=Home"), await reach("/demo", "cmd=Nope")]).toEqual([400, 400]);
});

test("the front door takes cmd, then a route, then the default command, then [*]", async () => {
  const fallback = "[*]\ncontroller = Page";
  const withHome = await routed(`[/]\ncontroller = Feed\n${fallback}`);
  const noDefault = await routed(fallback, {
    commands: [],
    init: ({ commands, dispatcher }) => {
      commands.addCommand(command("Page", (request) => request.saveVar("seen", ["Page"])));
      dispatcher.addCondition("*", json("seen"));
    },
  });
  const reached = [
    await withHome.reach("/?cmd=Home", "cmd=Tag"),
    await withHome.reach("/index.php"),
    await (await routed(fallback)).reach("/"),
    await noDefault.reach("/"),
  ];
  expect(reached.map(([name]) => name)).toEqual(["Tag", "Feed", "Home", "Page"]);
});

test("an int is read as decimal, and the path is decoded", async () => {
  const { text } = await (await app).send("/demo/2007/08/a%20b/");
  expect(JSON.parse(text)).toMatchObject({ month: 8, path: "/demo/2007/08/a b" });
});

test.each(["100%", "%zz", "%E9", "%ED%A0%80", "%00"])(
  "the segment %s is a plain 400",
  async (bad) => {
    const { send, reach, logs } = await app;
    const { status, text } = await send(`/demo/2007/01/${bad}`);
    expect([status, logs]).toEqual([400, []]);
    expect(text).not.toMatch(/URIError|\.ts\b/);
    expect(await reach("/demo")).toEqual(["Demo", {}]);
  },
);

test.each(["/demo/2007", "/nowhere"])("HEAD %s has the status and headers of GET", async (path) => {
  const { send } = await app;
  const [get, head] = [await send(path), await send(path, { method: "HEAD" })];
  const lasting = (headers: Headers) => [...headers].filter(([name]) => name !== "x-request-id");
  expect([head.status, head.text]).toEqual([get.status, ""]);
  expect(lasting(head.headers)).toEqual(lasting(get.headers));
});

describe.each(["/intranet", "intranet/"])("with the basePath %s", (basePath) => {
  test("only paths below it match", async () => {
    const { reach } = await routed(ini, { settings: { basePath } });
    expect(await reach("/intranet")).toEqual(["Home", {}]);
    expect(await reach("/intranet/demo/2007")).toEqual(["Demo", { year: "2007" }]);
    for (const path of ["/", "/demo", "/intranets/demo"]) expect(await reach(path)).toBe(404);
  });

  test("redirects and links carry it", async () => {
    const { send } = await startApp({
      settings: { basePath },
      files: {
        "application.ini": "[/tasks]\ncontroller = Tasks",
        "views/links.ejs": '<%= [url("Home"), url("Tasks"), url("Other"), url("/site.css")] %>',
      },
      commands: [command("Home"), command("Tasks"), command("Other")],
      init: ({ dispatcher }) => {
        dispatcher.addCondition("Home", redirect("Tasks"));
        dispatcher.addCondition("Tasks", "links");
      },
    });
    expect((await send("/intranet/")).headers.get("location")).toBe("/intranet/tasks");
    expect((await send("/intranet/tasks")).text).toBe(
      "/intranet/,/intranet/tasks,/intranet/?cmd=Other,/intranet/site.css",
    );
  });
});
