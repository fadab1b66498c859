import { MemoryStore } from "express-session";
import type { Browser } from "playwright-core";
import { anyone, provide, redirect, type Settings } from "qframe";
import { command, startApp } from "../support/app";
import { launchChromium } from "../support/browser";
import { describeWith, waitFor } from "../support/programs";

const user = provide(async (request) => (await request.getSession()).get("user"), "signed-out");

function start(settings?: Settings) {
  return startApp({
    settings,
    files: {
      "views/page.ejs": `<h1><%= name %></h1>
        <a href="/?cmd=Letters">Letters</a><a href="/?cmd=Open">Open</a>
        <form method="post" action="/?cmd=SignOut"><button>Sign out</button></form>
        <script>onpageshow = (event) => (document.title = event.persisted ? "kept" : "new")</script>`,
    },
    commands: [
      command("Open", async (request) => void (await user.find(request)), { guards: [anyone] }),
      command("Account", undefined, { guards: [user] }),
      command("Letters", async (request) => void (await user.get(request))),
      command("Photo", (request) => request.setHeader("cache-control", "max-age=60"), {
        guards: [user],
      }),
      command("SignIn", async (request) => {
        (await request.getSession()).set("user", "Ann");
        if (!request.getParam("greet")) return;
        request.setMessage("Welcome");
        request.setCookie("theme", "dark");
      }),
      command("SignOut", async (request) => (await request.getSession()).destroy()),
    ],
    init(app) {
      app.addFilter((request) => request.saveVar("name", request.getCommand()));
      app.dispatcher.addCondition("*", "page");
      app.dispatcher.addCondition("*", redirect("Open"), "signed-out");
      app.dispatcher.addCondition("SignIn", redirect("Account"));
      app.dispatcher.addCondition("SignOut", redirect("Open"));
    },
  });
}

test.each([
  ["Account", "private, no-store"],
  ["Letters", "private, no-store"],
  ["Open", "private, no-cache"],
  ["Photo", "private, max-age=60"],
])("%s has Cache-Control: %s", async (name, expected) => {
  const { send } = await start();
  const cookie = (await send("/?cmd=SignIn")).headers.getSetCookie()[0]!.split(";")[0]!;
  const { headers } = await send(`/?cmd=${name}`, { headers: { cookie } });
  expect(headers.get("cache-control")).toBe(expected);
});

test.each([
  ["Mozilla/5.0 Firefox/140.0", true, 1],
  ["Mozilla/5.0 Chrome/140.0.0.0", true, 7],
  ["Mozilla/5.0 Chrome/140.0.0.0", false, 0],
])("a sign-out in %s (signed in: %s) sends %d cookies", async (agent, signedIn, count) => {
  const { send } = await start();
  const cookie = (await send("/?cmd=SignIn")).headers.getSetCookie()[0]!.split(";")[0]!;
  const headers = { "user-agent": agent, cookie: signedIn ? cookie : "" };
  const cookies = (await send("/?cmd=SignOut", { headers })).headers.getSetCookie();
  expect(cookies).toHaveLength(count);
  const last = new Map(cookies.map((each) => [each.split("=")[0], each]));
  for (const each of last.values()) expect(each).toContain("Max-Age=0");
});

const programs = ["chromium", "chromium-browser", "google-chrome"];

describeWith(programs, "chromium")("in Chromium with its back/forward cache", () => {
  let browser: Browser;
  beforeAll(async () => {
    browser = await launchChromium({ backForwardCache: true });
  });
  afterAll(() => browser?.close());

  test.each([
    ["the session in a cookie", undefined, ""],
    ["the session in a store", { store: new MemoryStore() }, ""],
    ["a sign-in that sets three cookies", undefined, "&greet=1"],
  ])("with %s, Back after signing out shows no guarded page", async (_, session, query) => {
    const { controller } = await start({ session });
    const { url } = await controller.listen({ port: 0, host: "127.0.0.1" });
    const page = await browser.newPage();
    // Playwright loses track of a page that comes back from that cache, so it is driven directly.
    const devTools = await page.context().newCDPSession(page);
    const run = (expression: string) =>
      devTools.send("Runtime.evaluate", { expression, userGesture: true }).then(
        ({ result }) => result.value,
        () => undefined,
      );
    const shown = 'document.title && document.querySelector("h1").innerText + " " + document.title';
    /** Runs the script, and resolves to the heading and title of the page that it leads to. */
    async function go(script: string) {
      await run(`document.title = ""; ${script}`);
      return waitFor("the next page", () => run(shown));
    }

    await page.goto(`${url}/?cmd=SignIn${query}`);
    expect(await go("document.links[1].click()")).toBe("Open new");
    expect(await go("document.links[0].click()")).toBe("Letters new");
    expect(await go("history.back()")).toBe("Open kept");
    expect(await go("history.forward()")).toMatch(/^Letters/);
    expect(await go("document.forms[0].submit()")).toBe("Open new");
    for (let step = 0; step < 3; step++) expect(await go("history.back()")).toMatch(/^Open/);
    await page.close();
  });
});
