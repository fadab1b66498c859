import { mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import axe from "axe-core";
import type { Page } from "playwright-core";
import { Controller } from "qframe";
import App from "../../app";
import { describeWithChromium } from "../support/browser";
import { fill, press, text } from "./gestures";

// One test runs axe on every page, which takes a busy machine a while.
jest.setTimeout(300_000);

describeWithChromium("The demo in Chromium", (newPage) => {
  let folder: string;
  let controller: Controller;
  let site: string;

  async function start(ADMIN_PASSWORD?: string) {
    const app = new App({ DATABASE_URL: `sqlite:${join(folder, "tasks.db")}`, ADMIN_PASSWORD });
    const settings = { session: { secret: "a secret that only this spec knows of" } };
    controller = await Controller.create(app, { settings });
    site = (await controller.listen({ port: 0, host: "127.0.0.1" })).url;
  }

  beforeEach(() => {
    folder = mkdtempSync(join(tmpdir(), "qframe-demo-"));
    return start("phrase");
  });
  afterEach(async () => {
    await controller.close();
    rmSync(folder, { recursive: true });
  });

  async function signIn(page: Page) {
    await page.goto(`${site}/editor`);
    await fill(page, { Password: "phrase" });
    await press(page, "Sign in");
  }

  test("adds, fails, corrects, edits, marks and deletes a task, without JavaScript", async () => {
    const page = await newPage({ javaScriptEnabled: false });
    await page.goto(site);
    await press(page, "Add a task");
    await fill(page, { Summary: "Order <cups> 🙂", Description: "\nOne\nTwo" });
    await press(page, "Add task");
    expect(await text(page, "#person-notes")).toBe("Say who will do it.");
    expect(await page.getByLabel("Description").inputValue()).toBe("\nOne\nTwo");

    await fill(page, { Person: "Office" });
    await press(page, "Add task");
    expect(await text(page, ".notice")).toBe("Task added");
    await page.reload();
    expect(await page.locator(".task").count()).toBe(1);
    expect(await text(page)).not.toContain("Task added");

    await press(page, "Mark done: task 1");
    await press(page, "Order <cups> 🙂");
    expect([await text(page, ".badge"), await text(page, ".description")]).toEqual([
      "Done",
      "One\nTwo",
    ]);
    await press(page, "Edit");
    await fill(page, { Summary: "Order mugs" });
    await press(page, "Save");
    expect(await text(page, "h1")).toBe("Order mugs");

    await press(page, "Delete");
    await press(page, "Delete task");
    expect(await text(page)).toContain("Nothing to do yet");
  });

  test("refuses a form on a second origin, with a page of the site's", async () => {
    const form = `<form method="post" action="${site}/tasks/new">
      <input name="person" value="a"><input name="summary" value="b"><button>Send</button></form>`;
    const other = createServer((_, res) => res.setHeader("content-type", "text/html").end(form));
    await new Promise<void>((resolve) => other.listen(0, "127.0.0.1", resolve));
    try {
      const page = await newPage();
      await page.goto(`http://127.0.0.1:${(other.address() as AddressInfo).port}`);
      await press(page, "Send");
      expect(await text(page, "h1")).toBe("403 Forbidden");
      expect(await text(page)).toContain("This form was sent from another site.");
      await page.goto(site);
      expect(await text(page)).toContain("Nothing to do yet");
    } finally {
      other.close().closeAllConnections();
    }
  });

  test("lets an editor make an iterator and a page, move the page and delete both", async () => {
    const page = await newPage({ javaScriptEnabled: false });
    await signIn(page);
    await press(page, "Add an iterator");
    const Query = "select list_name\nfrom maillists\nwhere type = 'private';";
    await fill(page, { Name: "closed", Query, Template: "{BEGIN}<p>$name</p>{END}" });
    await press(page, "Preview");
    expect(await text(page, "#template-notes .fault")).toContain("list_name");
    await fill(page, { Template: "{BEGIN}<p>$list_name</p>{END}" });
    await press(page, "Preview");
    expect(await text(page, "#preview .prose")).toBe("board");
    await press(page, "Save");

    await press(page, "Add a page");
    await fill(page, {
      Title: "Closed lists",
      Address: "/lists",
      Content: "{list=closed}<textarea>",
    });
    await page.getByRole("checkbox").check();
    await press(page, "Preview");
    await fill(page, { Content: "{list=closed}" });
    await press(page, "Save");
    await press(page, "Edit /lists");
    await fill(page, { Address: "/about/lists" });
    await press(page, "Save");
    await press(page, "Closed lists");
    expect(await page.locator(".breadcrumbs li").allInnerTexts()).toEqual([
      "Pages",
      "About",
      "Closed lists",
    ]);
    expect(await text(page, "article p")).toBe("board");

    const stranger = await newPage();
    await stranger.goto(page.url());
    expect(await text(stranger, "h1")).toBe("Sign in");

    for (const step of ["Editor", "Edit /about/lists", "Delete", "Delete page"])
      await press(page, step);
    for (const step of ["Edit closed", "Delete", "Delete iterator"]) await press(page, step);
    expect(await text(page)).not.toMatch(/closed/i);
    await press(page, "Sign out");
    await press(page, "Editor");
    expect(await text(page, "h1")).toBe("Sign in");
  });

  test("keeps an editor's text until they have signed in again, in a new tab", async () => {
    const page = await newPage({ javaScriptEnabled: false });
    await signIn(page);
    await press(page, "Edit /about");
    const Content = '<p title="a">One &amp; two</p>\n\n  <p>Three 🙂</p>';
    await fill(page, { Content });
    await page.getByRole("checkbox").check();
    await page.context().clearCookies();
    await press(page, "Save");

    const [tab] = await Promise.all([
      page.context().waitForEvent("page"),
      page.getByText("Sign in, in a new tab").click(),
    ]);
    await tab.waitForURL(/sign-in/);
    await fill(tab, { Password: "phrase" });
    await press(tab, "Sign in");
    await press(page, "Send again");
    await press(page, "Edit /about");
    expect(await page.getByLabel("Content").inputValue()).toBe(Content);
    expect(await page.getByRole("checkbox").isChecked()).toBe(true);
  });

  test("lets the keyboard skip the masthead, and takes it to a form's first fault", async () => {
    const page = await newPage({ javaScriptEnabled: false });
    await page.goto(`${site}/tasks/new`);
    for (const key of ["Tab", "Enter", "Tab"]) await page.keyboard.press(key);
    expect(await page.locator(":focus").getAttribute("name")).toBe("summary");
    await fill(page, { Summary: "Paint" });
    await press(page, "Add task");
    expect(await page.locator(":focus").getAttribute("name")).toBe("person");
  });

  test("keeps a preview's styles in the preview, and four columns on a phone's screen", async () => {
    const page = await newPage({ viewport: { width: 320, height: 800 } });
    await signIn(page);
    await press(page, "Add a page");
    const Content = `</div></section><style>form, i { display: none }</style><i>Unseen</i>
      <table><tr><td>Number<td>Person<td>What there is to do<td>Last</table>`;
    await fill(page, { Title: "Wide", Address: "/wide", Content });
    await press(page, "Preview");
    expect([await page.isVisible("form"), await page.isVisible("#preview i")]).toEqual([
      true,
      false,
    ]);
    await press(page, "Save");
    await press(page, "Wide");
    const { x, width } = (await page.getByText("Last").boundingBox())!;
    expect(x + width).toBeLessThan(320);
  });

  test("runs no script that is in a page", async () => {
    const page = await newPage();
    await signIn(page);
    await press(page, "Add a page");
    const Content = `<script>window.ran = 1</script><img src="/none.png" onerror="window.ran = 2">
      <a href="javascript:void(window.ran = 3)">Link</a>`;
    await fill(page, { Title: "Scripts", Address: "/scripts", Content });
    await press(page, "Save");
    await press(page, "Scripts");
    const refusal = page.waitForEvent("console", (entry) => /javascript url/i.test(entry.text()));
    await page.getByText("Link").click();
    await refusal;
    expect(await page.evaluate("window.ran")).toBeUndefined();
  });

  test.each([
    ["light", 1200],
    ["dark", 320],
  ] as const)(
    "has no axe violation, overflow or outside file: %s, %i px",
    async (scheme, width) => {
      const page = await newPage({ colorScheme: scheme, viewport: { width, height: 800 } });
      const hosts = new Set<string>();
      page.on("request", (request) => hosts.add(new URL(request.url()).hostname));
      async function check() {
        await page.evaluate(axe.source);
        const { violations } = await page.evaluate<axe.AxeResults>("axe.run()");
        const faults = violations.map(({ id, nodes }) => `${id}: ${nodes[0]?.html}`);
        const overflow = await page.evaluate("document.documentElement.scrollWidth > innerWidth");
        expect([page.url(), faults, overflow]).toEqual([page.url(), [], false]);
      }
      async function visit(path: string, ...buttons: string[]) {
        await page.goto(site + path);
        for (const button of buttons) await press(page, button);
        await check();
      }

      await visit("/");
      // Enough for two pages, for each colour of avatar, and with words that are too long for a line.
      for (let n = 1; n <= 26; n++) {
        const word = "w".repeat(n > 24 ? 254 : 5) + String.fromCharCode(96 + n);
        const form = { person: word, summary: word, description: word };
        await page.request.post(`${site}/tasks/new`, { form });
      }
      await visit("/?before=27", "Mark done: task 26");
      for (const path of [
        "/tasks/26",
        "/tasks/26/delete",
        "/about",
        "/people",
        "/pages",
        "/none",
        "/tasks/26/done",
      ]) {
        await visit(path);
      }
      await visit("/tasks/new", "Add task");
      await visit("/editor", "Sign in");
      await signIn(page);
      await check();
      await visit("/editor/pages/1", "Preview");
      await page.goto(`${site}/editor/pages/2`);
      const form = { title: "Theirs", path: "/about/editing", content: "{list=none}\n\nTwo" };
      await page.request.post(page.url(), { form });
      await press(page, "Save");
      await check();
      await visit("/editor");
      await visit("/editor/pages/1/delete", "Delete page");
      await visit("/editor/iterator?list=open_tasks", "Preview");
      await visit("/editor/iterator/delete?list=workload");
      await page.context().clearCookies();
      await press(page, "Delete iterator");
      await check();
      await controller.close();
      await start();
      await visit("/editor");
      expect([...hosts]).toEqual(["127.0.0.1"]);
    },
  );
});
