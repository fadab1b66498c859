import { openDatabase, sql } from "qframe/database";
import { createTestClient, type Page, type TestClient } from "qframe/testing";
import App from "../../app";
import { describeEachEngine } from "../support/mariadb";

describeEachEngine("The demo", (engine) => {
  const logger = { debug() {}, info() {}, warn() {}, error() {} };
  let dsn: string;
  let client: TestClient;
  const start = async () => {
    const app = new App({ DATABASE_URL: dsn, ADMIN_PASSWORD: "phrase" });
    client = await createTestClient(app, { settings: { logger } });
    await client.post("/editor/sign-in", { password: "phrase" });
  };
  const notice = (page: Page) => /<p[^>]* class="notice[^>]*>([^<]*)/.exec(page.text)?.[1];
  const addPage = (path: string, content = "") =>
    client.post("/editor/pages/new", { title: `At ${path}`, path, content });
  const hidden = async () =>
    ((await client.get("/editor")).vars.pages as { path: string; hidden: boolean }[])
      .filter((page) => page.hidden)
      .map((page) => page.path);

  beforeEach(async () => {
    dsn = await engine.createDatabase();
    await start();
    await client.post("/tasks/new", { person: "Ann", summary: "Paint", description: "Old" });
  });
  afterEach(() => client.close());

  const edits = [
    ["/tasks/1/edit", "description", "Theirs", { person: "Mine" }],
    ["/editor/pages/3", "content", "Theirs", { title: "Mine" }],
    [
      "/editor/iterator?list=workload",
      "template",
      "Theirs{BEGIN}{END}",
      { query: "select 'Mine' who, 1 tasks" },
    ],
  ] as const;

  describe("when two people edit at once", () => {
    test.each(edits)("shows the second both texts at %s", async (path, field, theirs, mine) => {
      const form = await client.get(path);
      await form.submit({ [field]: theirs });
      const warned = await form.submit(mine);
      expect(warned.status).toBe(409);
      for (const text of ["Theirs", "Mine"]) expect(warned.text).toContain(text);
      expect((await client.get(path)).text).not.toContain("Mine");

      expect(notice(await warned.submit({ [field]: theirs }))).toContain("saved");
      for (const text of ["Theirs", "Mine"]) expect((await client.get(path)).text).toContain(text);
    });

    test.each(edits)(
      "saves one of two that arrive together at %s",
      async (path, field, theirs, mine) => {
        const form = await client.get(path);
        const pages = await Promise.all([form.submit({ [field]: theirs }), form.submit(mine)]);
        expect(pages.map((page) => page.status).sort()).toEqual([200, 409]);
      },
    );

    test.each(edits)("takes the same edit twice at %s", async (path, field, theirs) => {
      const form = await client.get(path);
      const pages = await Promise.all([1, 2].map(() => form.submit({ [field]: theirs })));
      expect(pages.map((page) => page.status)).toEqual([200, 200]);
    });

    test("still warns after an invalid try and after a preview", async () => {
      const form = await client.get("/editor/pages/3");
      await form.submit({ signedInOnly: true });
      const invalid = await form.submit({ title: "" });
      const preview = await invalid.submit({ title: "Mine" }, { button: "Preview" });
      const warned = await preview.submit();
      expect([warned.status, await hidden()]).toEqual([409, ["/about/editing", "/people"]]);
      expect(warned.text).toMatch(/Their version<\/strong>Ticked/);
    });

    test("takes a tick for no edit, and a post without a revision for a plain save", async () => {
      const form = await client.get("/tasks/1/edit");
      await client.post("/tasks/1/done");
      expect(notice(await form.submit({ person: "Bo" }))).toBe("Task saved");
      const page = await client.post("/tasks/1/edit", { person: "Cy", summary: "Paint" });
      expect(page.vars.task).toMatchObject({ person: "Cy", done: true });
    });

    test("says that a task is gone to whoever ticks or deletes it", async () => {
      const pages = await Promise.all(
        ["/", "/tasks/1", "/tasks/1/delete"].map((p) => client.get(p)),
      );
      await client.post("/tasks/1/delete");
      for (const [i, button] of ["Mark done: task 1", "Mark done", "Delete task"].entries()) {
        const page = await pages[i]!.submit({}, { button });
        expect([page.view, notice(page)]).toEqual(["main", "That task has been deleted already"]);
      }
    });
  });

  test("takes a new page, a new iterator and a renaming twice", async () => {
    for (const [path, fields] of [
      ["/editor/pages/new", { title: "New", path: "/new" }],
      ["/editor/iterator", { name: "new", query: "select 1", template: "{BEGIN}{END}" }],
      ["/editor/iterator?list=new", { name: "newer" }],
    ] as const) {
      const form = await client.get(path);
      const pages = await Promise.all([form.submit(fields), form.submit(fields)]);
      expect(pages.map((page) => page.view)).toEqual(["editor/overview", "editor/overview"]);
    }
    const { vars } = await client.get("/editor");
    expect([vars.pages, vars.iterators]).toMatchObject([{ length: 4 }, { length: 4 }]);
  });

  test.each([
    [{ signedInOnly: true }, ["/about/editing", "/pay", "/pay/2030"]],
    [{ publish: true }, ["/about/editing"]],
  ])(
    "asks before a page moves out from under a hidden one, and takes %j",
    async (answer, paths) => {
      await addPage("/about/editing/pay");
      await addPage("/about/editing/pay/2030");
      const form = await client.get("/editor/pages/4");
      expect(form.text).toContain("<code>/about/editing</code> is hidden");
      const question = await form.submit({ path: "/pay" });
      expect(question.text).toContain("everybody could see this page");
      expect((await client.get("/pay")).status).toBe(404);
      for (let click = 0; click < 2; click++) {
        expect(notice(await question.submit(answer))).toBe("Page saved");
      }
      expect(await hidden()).toEqual(paths);
    },
  );

  test("names the pages whose links a move or a deletion breaks", async () => {
    await addPage("/a", `<a href='/About/editing/#top'>x</a> <a href="/tasks/1">y</a>`);
    await addPage("/b", `<a href=about>x</a> <a href="/site.css">y</a>`);
    await addPage("/c", `<a href="/p%65ople?x">x</a> <a href="//example.org/about">y</a>`);
    const moved = await (await client.get("/editor/pages/1")).submit({ path: "/us" });
    expect(moved.text.match(/(?<=<li>)Page .*(?=, where there is no page)/g)).toEqual([
      "Page /a: It links to /about/editing",
      "Page /b: It links to /about",
    ]);
    expect((await client.get("/editor/pages/3/delete")).text).toContain("to it: <strong>/c<");
  });

  test("names the pages that use an iterator before and after it goes", async () => {
    await addPage("/a", "{list= workload }");
    const form = await client.get("/editor/iterator?list=workload");
    expect(form.text).toContain("/a, /people");
    expect((await form.click("Delete")).text).toContain("/a, /people");
    await form.submit({ name: "load" });
    const { text } = await client.post("/editor/iterator/delete?list=maillists");
    expect(text.match(/(?<=<li>)Page .*(?= names no iterator)/g)).toEqual([
      "Page /a: {list=workload}",
      "Page /about: {list=maillists}",
      "Page /people: {list=workload}",
    ]);
  });

  test("lists the tables and columns that a query can use", async () => {
    const { text } = await client.get("/editor/iterator");
    expect(text).toContain("<dt>maillists</dt><dd>id, list_name, description, type</dd>");
    expect(text).not.toMatch(/kysely|sqlite_/);
  });

  test("answers with each form and its text while the tables are locked", async () => {
    const forms = await Promise.all(edits.map(([path]) => client.get(path)));
    const holder = await openDatabase(dsn);
    const pages = await holder.connection().execute(async (db) => {
      const lock = "lock tables tasks write, pages write, iterators write";
      await sql.raw(engine.server ? lock : "begin immediate").execute(db);
      const saves = forms.map((form, i) => form.submit(edits[i]![3]));
      return Promise.all(saves).finally(() =>
        sql.raw(engine.server ? "unlock tables" : "rollback").execute(db),
      );
    });
    await holder.destroy();
    for (const [i, page] of pages.entries()) {
      expect([page.status, page.view]).toEqual([503, forms[i]!.view]);
      expect((await client.get(edits[i]![0])).text).not.toContain("Mine");
      await page.submit();
      expect((await client.get(edits[i]![0])).text).toContain("Mine");
    }
  }, 120_000);
});
