import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { openDatabase, sql } from "qframe/database";
import { createTestClient, type Page, type TestClient } from "qframe/testing";
import App from "../../app";

const password = "a long phrase";
const logger = { debug: jest.fn(), info: jest.fn(), warn: jest.fn(), error: jest.fn() };
const settings = { logger, session: { secret: "the same for each start of the app in this spec" } };
let folder: string;
let client: TestClient;

const dsn = () => `sqlite:${join(folder, "tasks.db")}`;
const start = (ADMIN_PASSWORD?: string) =>
  createTestClient(new App({ DATABASE_URL: dsn(), ADMIN_PASSWORD }), { settings });
const signIn = (guess = password) =>
  client.post("/editor/sign-in", { password: guess }, { follow: false });
const signOut = () => client.post("/editor/sign-out");
const addPage = (fields: Record<string, string | boolean>) =>
  client.post("/editor/pages/new", { title: "New", ...fields });

async function restart(ADMIN_PASSWORD?: string) {
  await client.close();
  client = await start(ADMIN_PASSWORD);
}

async function run(statement: string) {
  const db = await openDatabase(dsn());
  await sql.raw(statement).execute(db);
  await db.destroy();
}

/** The error that a page shows at a field. */
function errorAt(page: Page, field: string) {
  const notes = new RegExp(`<div id="${field}-notes">([^]*?)</div>`).exec(page.text)?.[1];
  return /class="fault">([^<]*)/.exec(notes ?? "")?.[1];
}

beforeEach(async () => {
  logger.error.mockClear();
  folder = mkdtempSync(join(tmpdir(), "pages-"));
  client = await start(password);
});

afterEach(async () => {
  jest.restoreAllMocks();
  await client.close();
  rmSync(folder, { recursive: true });
});

describe("a visitor", () => {
  test.each(["/about", "/About/"])("sees the public mailing lists at %s", async (path) => {
    expect((await client.get(path)).text).toContain(
      '<div class="maillists"><h2>announce</h2><p>Releases and other news, monthly.</p>' +
        "<h2>help</h2><p>Ask anything. Somebody will know.</p></div>",
    );
  });

  test("sees each person's open tasks, as text", async () => {
    await client.post("/tasks/new", { person: "Design", summary: "<b>{list=maillists}" });
    await client.post("/tasks/new", { person: "Design", summary: "Finished" });
    await client.post("/tasks/2/done");
    const { text } = await client.get("/people");
    expect(text).toContain("<strong>1</strong> Design");
    expect(text).toContain("<td>Design</td><td>&lt;b&gt;{list=maillists}</td>");
    expect(text).not.toContain("Finished");
  });

  test.each(["/nope", "/about/nope", "/favicon.ico", "/?cmd=ShowPage"])(
    "gets the 404 page at %s",
    async (path) => {
      expect(await client.get(path)).toMatchObject({ status: 404, view: "errors/404" });
    },
  );

  test("sees the rest of a page whose list fails, which is logged", async () => {
    await run("drop table maillists");
    const page = await client.get("/about");
    expect(page.status).toBe(200);
    expect(page.text).toContain("join a mailing list");
    expect(page.text).toContain("This list cannot be shown");
    expect(page.text).not.toContain("no such table");
    expect(logger.error).toHaveBeenCalledTimes(1);
    await signIn();
    expect((await client.get("/about")).text).toContain("no such table: maillists");
  });

  test("gets the 500 page without details if the pages cannot be read", async () => {
    await run("drop table pages");
    const page = await client.get("/about");
    expect(page).toMatchObject({ status: 500, view: "errors/500" });
    expect(page.text).not.toContain("no such table");
  });

  test("learns nothing of a signed-in-only page, or of those below it", async () => {
    await signIn();
    await addPage({ path: "/staff", title: "Secret parent", signedInOnly: true });
    await addPage({ path: "/staff/pay", title: "Secret child" });
    expect((await client.get("/pages")).text).toContain("Secret child");
    await signOut();
    for (const path of ["/staff", "/STAFF/pay", "/staff%2Fpay", "/staff/none"]) {
      const page = await client.get(path);
      expect(page.view).toBe("editor/signIn");
      expect(page.text).not.toContain("Secret");
    }
    expect((await client.get("/pages")).text).not.toMatch(/Secret|staff/);
  });
});

describe("signing in", () => {
  const commands = ["ShowEditor", "EditPage", "DeletePage", "EditIterator", "DeleteIterator"];

  test.each([undefined, "", " "])("is off with the password %j", async (unset) => {
    await restart(unset);
    for (const page of [await client.get("/editor"), await signIn(unset ?? "undefined")]) {
      expect(page).toMatchObject({ status: 403, view: "editor/off" });
      expect(page.text).toContain("ADMIN_PASSWORD");
    }
  });

  test("is needed for each of the editor's commands", async () => {
    for (const cmd of commands) {
      expect((await client.get(`/?cmd=${cmd}&id=3&list=workload`)).view).toBe("editor/signIn");
      const page = await client.post("/", { cmd, id: 3, list: "workload" });
      expect(page).toMatchObject({ status: 403, view: "editor/resend" });
    }
    expect((await client.get("/people")).status).toBe(200);
  });

  test("leads back to the page that asked for it, after a wrong guess too", async () => {
    const wrong = await (await client.get("/about/editing")).submit({ password: "not this" });
    expect(wrong.status).toBe(422);
    expect(wrong.text).not.toContain("not this");
    expect(await wrong.submit({ password })).toMatchObject({ url: "/about/editing", view: "page" });
  });

  test.each([
    ["/editor/pages/3", { content: '<p class="a">Precious &amp;\n{list=workload}</p>' }],
    ["/editor/iterator?list=workload", { template: '<p class="a">Precious\n{BEGIN}$who{END}' }],
  ])("again, after being signed out at %s, loses nothing", async (path, typed) => {
    await signIn();
    const form = await client.get(path);
    await signOut();
    const refused = await (await form.submit(typed)).submit();
    expect(refused).toMatchObject({ status: 403, view: "editor/resend" });
    await (await refused.click("Sign in, in a new tab")).submit({ password });
    expect((await client.get("/people")).text).not.toContain("Precious");
    expect((await refused.submit()).view).toBe("editor/overview");
    expect((await client.get("/people")).text).toContain('<p class="a">Precious');
  });

  test("that is turned off while an editor types loses nothing either", async () => {
    await restart(undefined);
    const page = await addPage({ path: "/new", content: "Precious" });
    expect(page).toMatchObject({ status: 403, view: "editor/resend" });
    expect(page.text).toContain('value="Precious"');
    expect((await page.click("Sign in, in a new tab")).view).toBe("editor/off");
  });

  test("leads to no other site", async () => {
    const form = await client.get("/editor/sign-in?next=//example.org");
    expect((await form.submit({ password })).url).toBe("/");
  });

  test("lasts over a restart, but not over a change of the password", async () => {
    const cookies = (await signIn()).headers.getSetCookie();
    const headers = { cookie: cookies.map((cookie) => cookie.split(";")[0]).join("; ") };
    await restart(password);
    expect((await client.get("/editor", { headers })).view).toBe("editor/overview");
    await restart("another phrase");
    expect((await client.get("/editor", { headers })).view).toBe("editor/signIn");
  });

  test("must wait after five wrong guesses, even those sent together or before a restart", async () => {
    const now = Date.now();
    const clock = jest.spyOn(Date, "now").mockReturnValue(now);
    const pages = await Promise.all(Array.from({ length: 12 }, () => signIn("wrong")));
    expect(pages.filter((page) => page.status === 422)).toHaveLength(5);
    await restart(password);
    const refused = await signIn();
    expect([refused.status, refused.headers.get("retry-after")]).toEqual([429, "5"]);
    clock.mockReturnValue(now + 5000);
    expect((await signIn()).status).toBe(303);
  });
});

describe("an editor of pages", () => {
  beforeEach(() => signIn());

  test("previews a page, which is stored only by Save", async () => {
    const form = await (await client.get("/editor")).click("Add a page");
    const fields = { title: "<Team>", path: " About/Équipe/ ", content: "{list=maillists}" };
    const preview = await form.submit(fields, { button: "Preview" });
    expect(preview.text).toContain("<h2>announce</h2>");
    expect((await client.get("/about/équipe")).status).toBe(404);

    expect((await preview.submit({}, { button: "Save" })).text).toContain("Page saved");
    const page = await (await client.get("/pages")).click("<Team>");
    expect(page.text).toContain("<h1>&lt;Team&gt;</h1>");
    expect((await page.click("About")).url).toBe("/about");
  });

  test("needs a title and an address to save, but not to preview", async () => {
    const form = await client.get("/editor/pages/new");
    const preview = await form.submit(
      { title: " ", content: "<i>Early</i>" },
      { button: "Preview" },
    );
    expect([preview.status, preview.text.includes("<i>Early</i>")]).toEqual([200, true]);
    const refused = await preview.submit();
    expect(errorAt(refused, "title")).toContain("Give the page a title");
    expect(errorAt(refused, "path")).toContain("Give the page an address");
  });

  test("is told of a list that names no iterator, in a preview and after saving", async () => {
    const fields = { path: "/new", content: "{list=mailists}" };
    for (const page of [await addPage({ ...fields, preview: true }), await addPage(fields)]) {
      expect(page.text).toContain("{list=mailists} names no iterator");
    }
    await signOut();
    expect((await client.get("/new")).text).not.toContain("mailists");
  });

  test("moves a page, and those below it follow", async () => {
    await (await client.get("/editor/pages/1")).submit({ path: "/people/us" });
    expect((await client.get("/people/us/editing")).view).toBe("page");
    expect((await client.get("/about/editing")).status).toBe(404);
  });

  test.each([
    ["/", "The task list is at /"],
    ["/about", "Another page"],
    ["/no/parent", "no page at /no"],
    ["/index.php", "only letters"],
    ["/site.css", "only letters"],
    ["/about/../x", "only letters"],
    ["x".repeat(255), "at most 255"],
  ])("cannot put a page at %j", async (path, error) => {
    for (const preview of [true, false]) {
      const page = await addPage({ path, preview });
      expect(page.status).toBe(422);
      expect(errorAt(page, "path")).toContain(error);
    }
  });

  test("cannot put a page where any route of application.ini begins", async () => {
    const routes = [
      ...readFileSync("application.ini", "utf8").matchAll(/^\s*\[\/?([\w-]+)[/\]]/gm),
    ];
    expect(routes).not.toEqual([]);
    for (const [, first] of routes) {
      expect(errorAt(await addPage({ path: `/${first}` }), "path")).toContain("The site itself");
    }
  });

  test("deletes a page only once nothing is below it, and it stays deleted", async () => {
    const refused = await (await client.get("/editor/pages/1/delete")).submit();
    expect(refused.status).toBe(422);
    expect(refused.text).toContain("There are pages below this one");
    for (const id of [2, 1]) await (await client.get(`/editor/pages/${id}/delete`)).submit();
    await restart(password);
    expect((await client.get("/about")).status).toBe(404);
  });

  test("keeps the text of a page that was deleted meanwhile", async () => {
    const form = await client.get("/editor/pages/3");
    await client.post("/editor/pages/3/delete");
    const page = await form.submit({ content: "Precious" });
    expect(errorAt(page, "path")).toContain("has deleted this page");
    expect((await client.get("/people")).status).toBe(404);
    await page.submit({}, { button: "Save" });
    expect((await client.get("/people")).text).toContain("Precious");
  });

  test("keeps the text if the database fails", async () => {
    const form = await client.get("/editor/pages/3");
    await run("drop table pages");
    const page = await form.submit({ content: "Precious" });
    expect(page.status).toBe(503);
    expect(page.text).toContain("Precious");
  });
});

describe("an editor of iterators", () => {
  const valid = { name: "sum", query: "select 1 + 1 as n;\r\n", template: "{BEGIN}<i>$n</i>{END}" };
  beforeEach(() => signIn());

  test("previews, saves, renames and deletes one", async () => {
    await addPage({ path: "/new", content: "[{list=sum}|{list=a/b?}]" });
    const shown = async () => /\[.*\|.*\]/.exec((await client.get("/new")).text)?.[0];
    const form = await (await client.get("/editor")).click("Add an iterator");
    const preview = await form.submit(valid, { button: "Preview" });
    expect(preview.text).toContain("<i>2</i>");
    expect(await shown()).toBe("[|]");

    const overview = await preview.submit();
    expect(await shown()).toBe("[<i>2</i>|]");
    const renamed = await (await overview.click("Edit sum")).submit({ name: "a/b?" });
    expect(await shown()).toBe("[|<i>2</i>]");
    await (await (await renamed.click("Edit a/b?")).click("Delete")).submit();
    expect(await shown()).toBe("[|]");
  });

  test("is told of a $column outside its block, in a nameless preview and after saving", async () => {
    const stray = { ...valid, template: "$5 $$x ${n} {BEGIN}$n{END} $total" };
    for (const fields of [{ ...stray, name: "", preview: true }, stray]) {
      const page = await client.post("/editor/iterator", fields);
      expect(page.status).toBe(200);
      expect(page.text.match(/\$\S+(?= is outside \{BEGIN)/g)).toEqual(["${n}", "$total"]);
    }
  });

  test("gets a line number that counts leading blank lines", async () => {
    const template = "\r\n\r\n{BEGIN}$nope{END}";
    const page = await client.post("/editor/iterator", { ...valid, template });
    expect(errorAt(page, "template")).toContain("line 3");
  });

  test("saves one that was deleted meanwhile", async () => {
    const form = await client.get("/editor/iterator?list=workload");
    await client.post("/editor/iterator/delete?list=workload");
    await form.submit({ template: "Precious{BEGIN}$who{END}" });
    expect((await client.get("/people")).text).toContain("Precious");
  });

  test.each([
    ["name", "maillists"],
    ["name", "a{b"],
    ["query", ""],
    ["query", "DELETE FROM tasks"],
    ["query", "select nope from tasks"],
    ["query", "with recursive c(n) as (select 1 union all select n + 1 from c) select n from c"],
    ["template", "$n"],
    ["template", "{BEGIN}$nope{END}"],
  ])("gets an error at the %s for %j", async (field, value) => {
    const page = await client.post("/editor/iterator", { ...valid, [field]: value });
    expect(page.status).toBe(422);
    expect(Object.keys(valid).filter((name) => errorAt(page, name))).toEqual([field]);
    expect((await client.get("/editor")).vars.iterators).toHaveLength(3);
  });
});
