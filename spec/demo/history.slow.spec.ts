import type { Browser, Page } from "playwright-core";
import { Controller } from "qframe";
import { openDatabase, type Kysely } from "qframe/database";
import App from "../../app";
import type { Tables } from "../../facade/Tables";
import { launchChromium } from "../support/browser";
import { describeEachEngine } from "../support/mariadb";
import { describeWith, waitFor } from "../support/programs";
import { control, fill, press, text } from "./gestures";

jest.setTimeout(120_000);

describeWith(["chromium", "chromium-browser", "google-chrome"], "chromium")("In Chromium", () => {
  describeEachEngine("the demo", (engine) => {
    for (const backForwardCache of [true, false]) {
      describe(`with the back/forward cache ${backForwardCache ? "on" : "off"}`, () => {
        let browser: Browser;
        let controller: Controller;
        let db: Kysely<Tables>;
        let site: string;
        let page: Page;

        beforeAll(async () => void (browser = await launchChromium({ backForwardCache })));
        afterAll(() => browser.close());
        beforeEach(async () => {
          const DATABASE_URL = await engine.createDatabase();
          const settings = { session: { secret: "a secret that only this spec knows of" } };
          const app = new App({ DATABASE_URL, ADMIN_PASSWORD: "phrase" });
          controller = await Controller.create(app, { settings });
          site = (await controller.listen({ port: 0, host: "127.0.0.1" })).url;
          db = await openDatabase(DATABASE_URL);
          page = await browser.newPage();
        });
        afterEach(async () => {
          await page.close();
          await Promise.all([db.destroy(), controller.close()]);
        });

        const tasks = () => db.selectFrom("tasks").selectAll().execute();
        async function addTasks(count: number) {
          const rows = Array.from({ length: count }, (_, i) => ({ summary: `Job ${i + 1}` }));
          await db.insertInto("tasks").values(rows).execute();
        }
        async function signIn() {
          await page.goto(`${site}/editor`);
          await fill(page, { Password: "phrase" });
          await press(page, "Sign in");
        }

        /** Playwright loses sight of a page that comes from the cache, so this asks Chromium. */
        async function evaluate(expression: string) {
          const session = await page.context().newCDPSession(page);
          const { result } = await session.send("Runtime.evaluate", {
            expression,
            userGesture: true,
          });
          await session.detach();
          return result.value;
        }
        async function untilNextPage(action: string) {
          const state = "document.readyState === 'complete' && navigation.currentEntry.id";
          const before = await evaluate(state);
          await evaluate(`setTimeout(() => ${action})`);
          const hasCome = async () => ![before, false, undefined].includes(await evaluate(state));
          await waitFor("the next page", hasCome);
        }
        const back = () => untilNextPage("history.back()");
        const send = () => untilNextPage("document.querySelector('button.primary').click()");
        const shown = () => evaluate("document.querySelector('main').innerText");

        /**
         * The second click comes when the next page is there, and is timed as 250 ms after that.
         * It resolves to the text of what had the focus in between.
         */
        async function doubleClickSlowly(name: string) {
          await control(page, name).click({ trial: true });
          const { x, y, width, height } = (await control(page, name).boundingBox())!;
          const click = () => page.mouse.click(x + width / 2, y + height / 2);
          const session = await page.context().newCDPSession(page);
          await session.send("Animation.enable");
          await session.send("Animation.setPlaybackRate", { playbackRate: 0 });
          await Promise.all([page.waitForEvent("load"), click()]);
          await page.evaluate("document.getAnimations().forEach((each) => each.currentTime = 250)");
          const focused = await page.evaluate("document.activeElement.innerText");
          await click();
          await page.waitForLoadState("networkidle");
          return focused;
        }

        /** The second click comes when the server has acted on the first, whose answer is lost. */
        async function doubleClickQuickly(name: string) {
          await control(page, name).focus();
          const [url, form] = await page.evaluate<
            [string, Record<string, string>]
          >(`(({ form }) => [
            form.action, Object.fromEntries(new FormData(form, document.activeElement)),
          ])(document.activeElement)`);
          const first = await page.request.post(url, { form, maxRedirects: 0 });
          expect(first.status()).toBe(303);
          await press(page, name);
        }

        test.each([1, 2])(
          "adds one task when its form is sent again from %i back",
          async (steps) => {
            await page.goto(site);
            await press(page, "Add a task");
            await fill(page, { Summary: "Paint" });
            await press(page, "Add task");
            await fill(page, { Person: "Ann" });
            await press(page, "Add task");
            for (let step = 0; step < steps; step++) await back();
            await evaluate("summary.value = 'Paint', person.value = 'Ann'");
            await send();
            expect(await tasks()).toHaveLength(1);
            expect(await shown()).toContain("already added");

            await back();
            await evaluate("summary.value = 'Sand', person.value = 'Ann'");
            await send();
            expect(await tasks()).toHaveLength(2);
            expect(await shown()).toContain("Task added");
          },
        );

        test("gets a page back from that cache only if it is on", async () => {
          await page.goto(site);
          await evaluate("window.seen = true");
          await press(page, "Pages");
          await back();
          expect(await evaluate("'seen' in window")).toBe(backForwardCache);
        });

        test("loses no edit when a refused form is sent again by a reload", async () => {
          await addTasks(1);
          await page.goto(`${site}/tasks/1/edit`);
          await db.updateTable("tasks").set({ description: "Theirs" }).execute();
          await fill(page, { Person: "Mine" });
          await press(page, "Save");
          await page.reload();
          expect(await text(page, "#description-notes .theirs")).toContain("Theirs");
          expect(await page.getByLabel("Person").inputValue()).toBe("Mine");
          expect(await tasks()).toMatchObject([{ person: null, description: "Theirs" }]);
        });

        test("shows the sign-in form on going back after signing out", async () => {
          await signIn();
          for (const step of ["Notes for editors", "Editor", "Sign out"]) await press(page, step);
          for (let step = 0; step < 2; step++) {
            await back();
            expect(await shown()).toMatch(/^Sign in/);
          }
        });

        test("ticks one task for a double click, and keeps the visitor's place", async () => {
          await addTasks(80);
          for (const [query, id, focused] of [
            ["", 79, "Job 79"],
            ["?show=open", 78, "Job 77"],
            ["?q=job&before=31", 10, "Job 10"],
          ] as const) {
            await page.goto(`${site}/${query}`);
            expect(await doubleClickSlowly(`Mark done: task ${id}`)).toBe(focused);
            expect(await text(page, ".notice")).toBe(`Task done: Job ${id}`);
            for (const selector of [":target", ".notice"]) {
              const { y } = (await page.locator(selector).boundingBox())!;
              expect(y > 0 && y < page.viewportSize()!.height).toBe(true);
            }
          }
          const done = (await tasks()).filter((task) => task.done).map((task) => task.id);
          expect(done.sort()).toEqual([10, 78, 79]);

          await page.goto(`${site}/tasks/1`);
          await doubleClickSlowly("Mark done");
          expect(await text(page, ".badge")).toBe("Done");
        });

        test("takes a double click on Save or Delete for one", async () => {
          await addTasks(1);
          await signIn();
          for (const [path, fields, button, notice] of [
            ["/tasks/1/delete", {}, "Delete task", "deleted"],
            ["/editor/pages/new", { Title: "New", Address: "/new" }, "Save", "Page saved"],
            ["/editor/pages/4/delete", {}, "Delete page", "deleted"],
            [
              "/editor/iterator",
              { Name: "n", Query: "select 1", Template: "{BEGIN}{END}" },
              "Save",
              "Iterator saved",
            ],
            ["/editor/iterator/delete?list=n", {}, "Delete iterator", "deleted"],
          ] as const) {
            await page.goto(site + path);
            await fill(page, fields);
            await doubleClickQuickly(button);
            expect(await text(page, "[role=status]")).toContain(notice);
          }
        });
      });
    }
  });
});
