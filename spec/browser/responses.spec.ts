import { readFileSync } from "node:fs";
import type { Page } from "playwright-core";
import { download, redirect, redirectTo, view, type Guard } from "qframe";
import { command, startApp } from "../support/app";
import { describeWithChromium } from "../support/browser";

const signedIn: Guard = async (request) =>
  (await request.getSession()).get("user") !== undefined || "signed-out";

const scripts = {
  htmx: "htmx.org/dist/htmx.js",
  Turbo: "@hotwired/turbo/dist/turbo.es2017-umd.js",
};
const pages = {
  htmx: `<a hx-get="/list?n=2" hx-target="#box" hx-push-url="true">Next</a>
    <a href="/list?n=3" hx-boost="true">Boosted</a>
    <button hx-post="/clear" hx-target="#box">Clear</button>
    <div id="box"><%- include("rows") %></div>`,
  Turbo: `<a href="/list?n=2" data-turbo-frame="rows">Next</a>
    <form method="post" action="/clear" data-turbo-frame="rows"><button>Clear</button></form>
    <form method="post" action="/order"><button>Order</button></form>
    <%- include("rows") %>`,
};

async function serve(library: keyof typeof scripts) {
  const { controller } = await startApp({
    files: {
      "application.ini": ["List", "Clear", "Order", "Export", "Enter"]
        .map((name) => `[/${name.toLowerCase()}]\ncontroller = ${name}`)
        .join("\n"),
      "public/library.js": readFileSync(require.resolve(scripts[library])),
      "views/layout.ejs": `<!doctype html><head><script src="<%= asset("/library.js") %>"></script>
        <%- locals.head %></head><body><h1><%= title %></h1><%- body %></body>`,
      "views/list.ejs": `<% layout("layout", { title: "List " + n }) %>${pages[library]}`,
      "views/rows.ejs": '<turbo-frame id="rows">Rows <%= n %></turbo-frame>',
      "views/sorry.ejs": '<% layout("layout", { title: "Sold out" }) %>',
      "views/enter.ejs": `<% layout("layout", { title: "Sign in",
        head: '<meta name="turbo-visit-control" content="reload">' }) %>
        <form method="post"><button>Enter</button></form>`,
    },
    commands: [
      command("List", (request) => request.saveVar("n", request.getInt("n") ?? 1)),
      command("Clear", undefined, { methods: ["POST"], guards: [signedIn] }),
      command("Order", () => "sold-out"),
      command("Export", (request) => request.saveVar("file", { name: "報告 é.csv", body: "a,é" })),
      command("Enter", async (request) => {
        if (request.getMethod() === "GET") return "form";
        (await request.getSession()).set("user", "Ann");
      }),
    ],
    init({ dispatcher }) {
      dispatcher.addCondition("List", view("list", { fragment: "rows" }));
      dispatcher.addCondition("Order", view("sorry", { status: 422 }), "sold-out");
      dispatcher.addCondition("Export", download("file"));
      dispatcher.addCondition(
        "*",
        redirect("Enter", (r) => ({ next: r.getUrl() })),
        "signed-out",
      );
      dispatcher.addCondition("Enter", "enter", "form");
      dispatcher.addCondition(
        "Enter",
        redirectTo((request) => request.getParam("next")),
      );
    },
  });
  return (await controller.listen({ port: 0, host: "127.0.0.1" })).url;
}

const shows = (page: Page, text: string) => page.getByText(text, { exact: true }).waitFor();
const headings = (page: Page) => page.locator("h1").allTextContents();

describeWithChromium("in Chromium", (newPage) => {
  async function open(library: keyof typeof scripts) {
    const [url, page] = await Promise.all([serve(library), newPage()]);
    await page.goto(`${url}/list`);
    return { url, page };
  }

  test.each(["htmx", "Turbo"] as const)("%s gets the fragment", async (library) => {
    const { url, page } = await open(library);
    const response = page.waitForResponse(`${url}/list?n=2`);
    await page.getByText("Next").click();
    await shows(page, "Rows 2");
    expect(await (await response).text()).toBe('<turbo-frame id="rows">Rows 2</turbo-frame>');
    expect(await headings(page)).toEqual(["List 1"]);
    await page.goto(`${url}/list?n=2`);
    expect(await headings(page)).toEqual(["List 2"]);
  });

  test("htmx gets the whole page for a boosted link, and for Back", async () => {
    const { url, page } = await open("htmx");
    await page.getByText("Next").click();
    await page.waitForURL(`${url}/list?n=2`);
    await page.getByText("Boosted").click();
    await shows(page, "List 3");
    await page.evaluate("history.back()");
    await shows(page, "List 2");
  });

  test.each(["htmx", "Turbo"] as const)(
    "with %s, a refused button leads to the sign-in page, and from there to one that a GET shows",
    async (library) => {
      const { url, page } = await open(library);
      await page.getByText("Clear").click();
      await page.waitForURL(`${url}/enter?next=%2Fclear`);
      await shows(page, "Sign in");
      expect(await headings(page)).toEqual(["Sign in"]);
      await page.getByText("Enter").click();
      await shows(page, "List 1");
    },
  );

  test("Turbo shows the page that answers a POST with 422", async () => {
    const { page } = await open("Turbo");
    await page.getByText("Order").click();
    await shows(page, "Sold out");
  });

  test("a download is saved under its name", async () => {
    const { page } = await open("htmx");
    const started = page.waitForEvent("download");
    await page.evaluate('location.href = "/export"');
    const file = await started;
    expect([file.suggestedFilename(), readFileSync(await file.path(), "utf8")]).toEqual([
      "報告 é.csv",
      "a,é",
    ]);
  });

  test.each([
    "default-src 'self'",
    "default-src 'none'; frame-ancestors 'none';",
    "style-src 'self'; Style-Src-Elem 'none', default-src https:",
  ])("a built-in page is styled under the policy %s", async (policy) => {
    const { controller } = await startApp({
      settings: { headers: { "content-security-policy": policy } },
    });
    const page = await newPage();
    await page.goto((await controller.listen({ port: 0, host: "127.0.0.1" })).url);
    expect(await page.evaluate("getComputedStyle(document.body).maxWidth")).toBe("832px");
    await expect(page.addStyleTag({ content: "body{color:red}" })).rejects.toThrow();
  });
});
