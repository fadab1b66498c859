import { readFileSync } from "node:fs";
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { openDatabase, sql } from "qframe/database";
import { createTestClient, type TestClient } from "qframe/testing";
import App from "../../app";
import { migrations } from "../../migrations";
import { describeEachEngine } from "../support/mariadb";

describeEachEngine("An existing database", (engine) => {
  let client: TestClient;
  let dsn: string;
  afterEach(() => client?.close());

  /** Starts the demo on a database that holds just what these statements make. */
  async function startOn(statements: string, earlier?: typeof migrations) {
    dsn = await engine.createDatabase();
    if (engine.server) await engine.server.admin(`use ${dsn.split("/").at(-1)}; ${statements}`);
    else new Sqlite(dsn.slice("sqlite:".length)).exec(statements).close();
    if (earlier) await (await openDatabase(dsn, { migrations: earlier })).destroy();
    client = await createTestClient(new App({ DATABASE_URL: dsn, ADMIN_PASSWORD: "phrase" }));
  }

  test("with only an old tasks table keeps its rows, and then holds any text", async () => {
    const [id, options] = engine.server
      ? ["int not null auto_increment primary key", "engine = MyISAM character set latin1"]
      : ["integer primary key", ""];
    await startOn(`
      create table tasks (id ${id}, summary varchar(255), description text, person varchar(255)) ${options};
      insert into tasks values (3, 'Café €', '${"é".repeat(65_535)}', 'Åsa'), (8, null, null, null);`);
    const list = await client.post("/tasks/new", { person: "李", summary: "ok 🙂" });
    expect(list.vars.tasks).toEqual([
      { id: 9, person: "李", summary: "ok 🙂", description: "", done: false },
      { id: 8, person: "", summary: "", description: "", done: false },
      { id: 3, person: "Åsa", summary: "Café €", description: "é".repeat(65_535), done: false },
    ]);
    expect((await client.get("/people")).text).toContain(
      "<td>Unassigned</td><td>(no summary)</td>",
    );
    await client.post("/editor/sign-in", { password: "phrase" });
    const query = "select id from tasks where person is null and summary is null";
    const nulls = { name: "nulls", query, template: "{BEGIN}[$id]{END}", preview: true };
    expect((await client.post("/editor/iterator", nulls)).vars.preview).toBe("[8]");
  });

  const id = engine.server ? "id int auto_increment primary key" : "id integer primary key";
  const usual = `${id}, summary varchar(255), description text, person varchar(255)`;
  const longest = {
    summary: "🙂".repeat(255),
    person: "é".repeat(255),
    description: "d".repeat(65_535),
  };

  test("with a done column keeps what is done, and takes NULL for open", async () => {
    await startOn(`create table tasks (${usual}, done tinyint);
      insert into tasks (id, done) values (1, 1), (2, 0), (3, null);`);
    await client.post("/tasks/new", longest);
    expect((await client.get("/?show=done")).vars.tasks).toMatchObject([{ id: 1 }]);
    expect((await client.get("/?show=open")).vars.tasks).toMatchObject(
      [4, 3, 2].map((id) => ({ id })),
    );
  });

  if (engine.server) {
    test.each([
      `(${usual}, key (summary)) character set utf8mb3 row_format = compact`,
      `(${usual}, key (summary)) engine = MyISAM row_format = fixed character set latin1`,
      `(${id}, summary varchar(50) not null default 'it''s', description tinytext, person char(9),
        key (summary, person)) character set utf8mb3 row_format = compact`,
      `(${id}, summary text, description varchar(100), person varchar(300), key (description))`,
    ])("with the table %s then holds all that the form takes", async (definition) => {
      await startOn(
        `create table tasks ${definition}; insert into tasks values (1, 'é', 'b', 'c');`,
      );
      expect((await client.post("/tasks/new", longest)).vars.tasks).toMatchObject([
        longest,
        { summary: "é", description: "b", person: "c" },
      ]);
    });

    test("that version 0.1 adopted with short columns then holds all that the form takes", async () => {
      const columns = `${id}, summary varchar(50), description text, person char(9), key (summary)`;
      const released = Object.fromEntries(Object.entries(migrations).slice(0, 11));
      await startOn(`create table tasks (${columns}) row_format = compact`, released);
      expect((await client.post("/tasks/new", longest)).vars.tasks).toMatchObject([longest]);
    });

    test("keeps a widened column's other rules", async () => {
      await startOn(`create table tasks (${id}, summary varchar(50) not null default 'it''s' comment 'Why',
        description text, person varchar(255))`);
      const db = await openDatabase(dsn);
      const { rows } = await sql`show create table tasks`.execute(db).finally(() => db.destroy());
      expect(JSON.stringify(rows)).toMatch(
        /`summary` varchar\(255\).* NOT NULL DEFAULT 'it.+s' COMMENT 'Why'/,
      );
    });
  }

  test("with an index that has the name of the site's own is adopted", async () => {
    await startOn(
      `create table tasks (${usual}, done int); create index tasks_done on tasks (done)`,
    );
    expect((await client.post("/tasks/new", longest)).vars.tasks).toMatchObject([longest]);
  });

  test("with a rule of its own shows a broken one at its field", async () => {
    await startOn(`create table tasks (${usual}, unique (summary))`);
    await client.post("/tasks/new", { person: "Ann", summary: "Once" });
    const page = await client.post("/tasks/new", { person: "Bo", summary: "Once" });
    expect(page.status).toBe(422);
    expect(page.text).toMatch(/summary-notes">\s*<p class="fault">/);
  });

  test.each([
    [`(${usual}, done varchar(3))`, /"done" must hold only 0, 1 or NULL/],
    [`(${usual}, done int); insert into tasks (done) values (50)`, /"done" must hold only/],
    [`(${usual}, submission text)`, /"submission" is needed/],
    [`(${usual}, owner int not null)`, /"owner" needs a default/],
    [`(${id}, summary text, person int)`, /"description" is missing[^]*"person" must hold text/],
    [`(${usual.replace(id, "id int not null")})`, /"id" must number new rows/],
  ])("with the table %s is refused unchanged", async (definition, reason) => {
    await expect(startOn(`create table tasks ${definition}`)).rejects.toThrow(reason);
    const db = await openDatabase(dsn);
    const tables = await db.introspection.getTables({ withInternalKyselyTables: true });
    await db.destroy();
    expect(tables.map((table) => table.name)).toEqual(["tasks"]);
  });

  // The dumps are what this release leaves on disk. They stay as they are: later migrations must open them.
  test("from a dump of version 0.1 opens whole", async () => {
    await startOn(readFileSync(join(__dirname, "dumps", `0.1.${engine.name}.sql`), "utf8"));
    expect((await client.get("/")).vars.tasks).toMatchObject([
      { id: 3, person: "", summary: "", description: "", done: false },
      { id: 2, person: "Finance", summary: "Send the invoices", description: "", done: true },
      { id: 1, person: "Café", summary: "Order cups 🙂", description: "It's\n100%", done: false },
    ]);
    expect((await client.get("/about")).text).toContain("<h2>announce</h2>");
    expect((await client.get("/people")).text).toContain("<td>Café</td><td>Order cups 🙂</td>");

    const hidden = await (await client.get("/about/editing/done")).submit({ password: "phrase" });
    expect(hidden.vars.html).toBe("<p>Done: Send the invoices</p>");
    const { vars } = await client.get("/editor");
    expect(vars.pages).toMatchObject([
      { path: "/about", title: "About", hidden: false },
      { path: "/about/editing", title: "Notes for editors", hidden: true },
      { path: "/about/editing/done", title: "Finished", hidden: true },
      { path: "/people", title: "Open tasks by person", hidden: false },
    ]);
    const names = ["done", "maillists", "open_tasks", "workload"];
    expect(vars.iterators).toMatchObject(names.map((name) => ({ name })));

    // The fourth task was deleted before the dump, and its id is not given again.
    await client.post("/tasks/new", { person: "Support", summary: "Next" });
    expect((await client.get("/tasks/5")).status).toBe(200);
  });
});
