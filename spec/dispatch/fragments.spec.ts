import { redirect, redirectTo, respond, view, type RequestHelper } from "qframe";
import { command, startApp } from "../support/app";

const htmx = { "hx-request": "true" };
const html = (make: (request: RequestHelper) => string) =>
  respond((request) => new Response(make(request), { headers: { "content-type": "text/html" } }));

const app = startApp({
  files: {
    "views/page.ejs": "page <%= message %>",
    "views/part.ejs": "part <%= message %>",
    "views/chat.ejs": '<% for (const message of ["hi"]) { %><%= message %><%= locals.a %><% } %>',
  },
  commands: [
    command("List"),
    command("Save", (request) => request.setMessage("Saved & sent")),
    command("Private", undefined, {
      guards: [(request) => (request.setMessage("Sign in first"), "signed-out")],
    }),
    ...["Chat", "Clock", "Toast", "Pay"].map((name) => command(name)),
  ],
  init({ dispatcher }) {
    dispatcher.addCondition("List", view("page", { fragment: "part" }));
    dispatcher.addCondition("Save", redirect("List"));
    dispatcher.addCondition("*", redirect("List"), "signed-out");
    dispatcher.addCondition("Chat", "chat");
    dispatcher.addCondition(
      "Clock",
      html(() => "12:00"),
    );
    dispatcher.addCondition(
      "Toast",
      html((request) => request.getMessage()),
    );
    dispatcher.addCondition("Pay", redirectTo("https://pay.example/", { external: true }));
  },
});
const get = async (name: string, headers: Record<string, string> = {}) =>
  (await app).send(`/?cmd=${name}`, { headers });

test.each([
  [{}, "page "],
  [htmx, "part "],
  [{ ...htmx, "hx-request-type": "partial" }, "part "],
  [{ "turbo-frame": "list" }, "part "],
  [{ ...htmx, "hx-boosted": "true" }, "page "],
  [{ ...htmx, "hx-history-restore-request": "true" }, "page "],
  [{ ...htmx, "hx-request-type": "full" }, "page "],
])("a request with %j gets %j, and Vary names those headers", async (sent, expected) => {
  const { text, headers } = await get("List", sent);
  expect(text).toBe(expected);
  const varied = headers.get("vary")!.toLowerCase().split(", ");
  expect(varied).toEqual(expect.arrayContaining(["hx-request", ...Object.keys(sent)]));
});

test("a view without a fragment does not vary", async () => {
  expect((await get("Chat", htmx)).headers.get("vary")).toBeNull();
});

test("a missing fragment stops the start", async () => {
  const start = startApp({
    files: { "views/page.ejs": "" },
    init: ({ dispatcher }) => dispatcher.addCondition("*", view("page", { fragment: "pgae" })),
  });
  await expect(start).rejects.toThrow('The view "pgae" does not exist');
});

test.each([
  ["Private", htmx, 200, "hx-redirect"],
  ["Private", { ...htmx, "hx-boosted": "true" }, 303, "location"],
  ["Private", {}, 303, "location"],
  ["Save", htmx, 303, "location"],
  ["Pay", { ...htmx, "hx-boosted": "true" }, 200, "hx-redirect"],
  ["Pay", {}, 303, "location"],
])("the redirect of %s with %j is a %d with %s", async (name, sent, code, header) => {
  const { status, headers } = await get(name, sent);
  expect([status, ["location", "hx-redirect"].filter((each) => headers.has(each))]).toEqual([
    code,
    [header],
  ]);
});

describe("a message from before a redirect", () => {
  const cookieOf = async (name: string) =>
    (await get(name, htmx)).headers.getSetCookie()[0]!.split(";")[0]!;

  test("also follows htmx to the sign-in page", async () => {
    const cookie = await cookieOf("Private");
    expect((await get("List", { cookie })).text).toBe("page Sign in first");
  });

  test.each([
    ["Chat", htmx, false],
    ["Chat", { "turbo-frame": "chat" }, false],
    ["Chat", { "sec-fetch-dest": "empty", accept: "*/*" }, false],
    ["Chat", { "sec-fetch-dest": "iframe" }, false],
    ["Chat", { "x-requested-with": "XMLHttpRequest" }, false],
    ["Clock", htmx, false],
    ["List", htmx, true],
    ["Toast", htmx, true],
    ["Chat", {}, true],
    ["Chat", { "sec-fetch-dest": "empty", accept: "text/html" }, true],
  ])("is used up by %s with %j: %s", async (name, sent, usedUp) => {
    const { headers } = await get(name, { ...sent, cookie: await cookieOf("Save") });
    expect(headers.getSetCookie().some((cookie) => cookie.includes("Max-Age=0"))).toBe(usedUp);
  });
});
