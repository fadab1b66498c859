import fc from "fast-check";
import { redirect, redirectTo } from "qframe";
import { command, startApp } from "../support/app";
import { fuzz, fuzzTimeout } from "../support/fuzz";

function appAt(basePath: string) {
  return startApp({
    settings: { basePath, origin: "https://public.test" },
    files: { "application.ini": "[/to/:next]\ncontroller = Page\n[*]\ncontroller = Back" },
    commands: ["Next", "Back", "Link", "Named", "Page"].map((name) => command(name)),
    init: ({ dispatcher }) => {
      dispatcher.addCondition(
        "Next",
        redirectTo((request) => request.getParam("next")),
      );
      dispatcher.addCondition(
        "Back",
        redirectTo((request) => request.getUrl()),
      );
      dispatcher.addCondition(
        "Link",
        redirectTo((request) => request.url(`/${request.getParam("next")}`), { external: true }),
      );
      dispatcher.addCondition("Named", redirect("Page"));
    },
  });
}
const apps = { "": appAt(""), "/intranet": appAt("/intranet") };

async function locationFor(next: string, base: keyof typeof apps = "") {
  const { headers } = await (await apps[base]).send(`${base}/?next=${encodeURIComponent(next)}`);
  return headers.get("location");
}

test.each([
  ["/tasks?q=a%20b#top", "/tasks?q=a%20b#top"],
  ["tasks/3", "/tasks/3"],
  ["?page=2", "/?page=2"],
  ["/café 🙂", "/caf%C3%A9%20%F0%9F%99%82"],
  ["/100%", "/100%25"],
  ["http://app.test/tasks", "/tasks"],
  ["https://public.test/tasks?a=1", "/tasks?a=1"],
  ["/a\r\nx: y", "/ax:%20y"],
])("%j stays, as %s", async (next, location) => {
  expect(await locationFor(next)).toBe(location);
});

test.each([
  ...["https://other.example/x", "//other.example/x", "/\\other.example", "\\\\other.example"],
  ...["/\t/other.example", " //other.example", "/.//other.example", "/a/..//other.example"],
  ...["https:other.example", "http:other.example", "http://app.test@other.example/x"],
  ...["http://app.test.other.example/x", "http://app.test:81/x", "http://app.test//other.example"],
  ...[
    "https://public.test:81/x",
    "https://public.test//other.example",
    "blob:https://public.test/x",
  ],
  ...["javascript:alert(1)", "data:text/html,x", "ftp://app.test/x", "http://[", "", " "],
])("%j becomes the app's root", async (next) => {
  expect([await locationFor(next), await locationFor(next, "/intranet")]).toEqual([
    "/",
    "/intranet/",
  ]);
});

test.each([
  ["/tasks", "/intranet/tasks"],
  ["/intranet/tasks", "/intranet/tasks"],
  ["/intranets", "/intranet/intranets"],
  ["tasks", "/intranet/tasks"],
])("under a base path, %s is %s", async (next, location) => {
  expect(await locationFor(next, "/intranet")).toBe(location);
});

const pieces = [
  ...["/", "/", "//", "\\", ".", "..", "%2f", "%5c", "%2e", "%", "@", ":", "?", "#", ";"],
  ...["\t", "\n", "\r", " ", "\0", "\u3002", "\uff0f", "\u2028", "\ufeff"],
  ...["http:", "https:", "javascript:", "blob:", "other.example", "app.test", "intranet"],
];
const text = fc.string({
  unit: fc.oneof(
    { arbitrary: fc.constantFrom(...pieces), weight: 9 },
    { arbitrary: fc.string({ unit: "binary", maxLength: 1 }), weight: 1 },
  ),
  maxLength: 8,
});

test(
  "no redirect that is built from request text leaves the site",
  async () => {
    const way = fc.constantFrom("Next", "Link", "Named", "Back");
    const base = fc.constantFrom("" as const, "/intranet" as const);
    let redirects = 0;
    await fc.assert(
      fc.asyncProperty(text, way, base, async (next, cmd, basePath) => {
        const { send, logs } = await apps[basePath];
        const rest = cmd === "Back" ? next : `?cmd=${cmd}&next=${encodeURIComponent(next)}`;
        const { status, headers } = await send(`${basePath}/${rest}`);
        // A path cannot hold "." or "..", so url() refuses them.
        for (const { err } of logs.splice(0))
          expect([cmd, err]).toMatchObject(["Named", { code: "QF_NO_URL" }]);
        if (status !== 303) return;
        redirects++;
        for (const origin of ["http://app.test", "https://app.test"]) {
          expect(new URL(headers.get("location")!, `${origin}/a/b`).origin).toBe(origin);
        }
      }),
      fuzz,
    );
    expect(redirects).toBeGreaterThan(fuzz.numRuns / 2);
  },
  fuzzTimeout,
);

describe("in an app with languages and commands that refuse GET", () => {
  const app = startApp({
    settings: { basePath: "/app", languages: ["en", "de"] },
    files: {
      "public/terms.pdf": "",
      "application.ini": `
        [/tasks]
        controller = Add, List
        [/clear]
        controller = Clear
        [/:page]
        controller = List`,
    },
    commands: [
      command("Home"),
      command("List", undefined, { methods: ["GET"] }),
      ...["Add", "Clear"].map((name) => command(name, undefined, { methods: ["POST"] })),
      command("Repeat", (request) => request.setHttpStatus(307)),
    ],
    init: ({ dispatcher }) =>
      dispatcher.addCondition(
        "*",
        redirectTo((request) => request.getParam("next")),
      ),
  });
  const after = async (path: string, next: string) =>
    (await (await app).post(path, `next=${encodeURIComponent(next)}`)).headers.get("location");

  test.each([
    ["/tasks?a=1#b", "/app/de/tasks?a=1#b"],
    ["/app/tasks", "/app/de/tasks"],
    ["http://app.test/app/tasks", "/app/de/tasks"],
    ["/", "/app/de/"],
    ["/app", "/app/de/"],
    ["/?cmd=List", "/app/de/?cmd=List"],
    ["/en/tasks", "/app/en/tasks"],
    ["/terms.pdf", "/app/terms.pdf"],
    ["/no/command", "/app/no/command"],
    ["http://app.test/outside", "/outside"],
    ["/clear", "/app/de/"],
    ["/en/clear/?a=1", "/app/de/"],
    ["/index.php?cmd=clear", "/app/de/"],
  ])("a German visitor who is sent to %s goes to %s", async (next, location) => {
    expect(await after("/app/de/", next)).toBe(location);
  });

  test("a visitor without a prefix gets none", async () => {
    expect(await after("/app/", "/tasks")).toBe("/app/tasks");
  });

  test("a 307 may lead to a command that takes the request's own method", async () => {
    expect(await after("/app/?cmd=Repeat", "/clear")).toBe("/app/clear");
  });
});
