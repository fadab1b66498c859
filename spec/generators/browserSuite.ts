import { readFileSync } from "node:fs";
import type axe from "axe-core";
import type { BrowserContextOptions, Page } from "playwright-core";
import { password, type Site } from "./Site";

const axeSource = readFileSync(require.resolve("axe-core/axe.min.js"), "utf8");

/** The generated pages in Chromium. */
export function browserSuite(
  site: Site,
  newPage: (options?: BrowserContextOptions) => Promise<Page>,
) {
  const at = (path: string) => site.servers[0]!.url + path;

  test("a new user registers and adds a book by keyboard, with JavaScript off", async () => {
    const page = await newPage({ javaScriptEnabled: false });
    const focused = () => page.locator(":focus");
    async function tabTo(target: string) {
      for (let tabs = 0; (await focused().and(page.locator(target)).count()) === 0; tabs++) {
        expect(tabs).toBeLessThan(30);
        await page.keyboard.press("Tab");
      }
    }
    async function type(fields: Record<string, string>) {
      for (const [name, text] of Object.entries(fields)) {
        await tabTo(`[name=${name}]`);
        await page.keyboard.type(text);
      }
    }
    const enter = () => Promise.all([page.waitForEvent("load"), page.keyboard.press("Enter")]);

    await page.goto(at("/books/new"));
    await tabTo("text=Create an account");
    await enter();
    await type({ email: "keys@example.com", password: "short" });
    await enter();
    await page.waitForSelector("[name=password]:focus");
    await page.keyboard.type(password);
    await enter();
    expect(page.url()).toBe(at("/books/new"));

    await type({ title: "Dune", pages: "412" });
    await page.fill("[name=due]", "2030-01-02T03:04");
    await tabTo("text=Save");
    await enter();
    expect(await page.textContent("h1")).toBe("Dune");
    await tabTo("text=Sign out");
    await enter();
    await page.goBack();
    expect(await page.textContent("h1")).toBe("Sign in");
  });

  // The markup is the same in both, so one run of all the rules is enough.
  test.each([
    ["light", 1100, { runOnly: ["color-contrast", "link-in-text-block"] }],
    ["dark", 320, {}],
  ] as const)(
    "no page overflows or breaks a rule of axe: %s, %i px",
    async (colorScheme, width, rules) => {
      const page = await newPage({ colorScheme, viewport: { width, height: 700 } });
      const email = `a.rather.long.address.for.a.phone.${colorScheme}@example.com`;
      let shots = 0;
      async function check(path?: string) {
        if (path) await page.goto(at(path));
        await page.evaluate(axeSource);
        const options = JSON.stringify({ ...rules, resultTypes: ["violations"] });
        const run = `axe.run(${options}).then((results) => results.violations)`;
        const violations = await page.evaluate<axe.Result[]>(run);
        const faults = violations.map(({ id, nodes }) => `${id}: ${nodes[0]?.html}`);
        const overflows = await page.evaluate("document.documentElement.scrollWidth > innerWidth");
        const folder = process.env.SCREENSHOTS;
        if (folder)
          await page.screenshot({
            path: `${folder}/${colorScheme}-${++shots}.png`,
            fullPage: true,
          });
        expect([page.url(), faults, overflows]).toEqual([page.url(), [], false]);
      }
      async function submit(fields: Record<string, string>, button = "main form button") {
        for (const [name, text] of Object.entries(fields)) await page.fill(`[name=${name}]`, text);
        await Promise.all([page.waitForEvent("load"), page.click(button)]);
        await check();
      }

      await page.goto(at("/sign-in"));
      await submit({ email, password });
      await check("/forgot-password");
      await check("/reset-password?token=old");
      await page.goto(at("/register"));
      await submit({ email, password: "short" });
      await submit({ password });
      await check("/account");
      await check(await site.linkFor(email, "/account/confirm"));
      await check("/books");
      await check("/tags/new");
      await page.goto(at("/books/new"));
      await submit({ title: " ", pages: "412", due: "2030-01-02T03:04", notes: "Two\nlines" });
      await submit({ title: `Dune${"e".repeat(80)}`, price: "19.9" });

      const book = new URL(page.url()).pathname;
      const other = { title: "Children of Dune", pages: "444", due: "2031-01-02T03:04" };
      await check(`${book}/delete`);
      await page.goto(at(`${book}/edit`));
      await page.request.post(page.url(), { form: { ...other, revision: 1 } });
      await submit({ title: "Dune Messiah" });
      for (let i = 0; i < 21; i++) await page.request.post(at("/books/new"), { form: other });
      await check("/books?sort=title&order=asc&page=2");
      await page.request.post(at("/forgot-password"), { form: { email } });
      await check(await site.linkFor(email, "/reset-password"));
    },
  );
}
