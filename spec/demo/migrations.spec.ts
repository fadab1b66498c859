import { readFileSync } from "node:fs";
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { createTestClient, type TestClient } from "qframe/testing";
import App from "../../app";
import { describeEachEngine } from "../support/mariadb";

describeEachEngine("An existing database", (engine) => {
  let client: TestClient;
  afterEach(() => client.close());

  /** Starts the demo on a database that holds just what these statements make. */
  async function startOn(statements: string) {
    const dsn = await engine.createDatabase();
    if (engine.server) await engine.server.admin(`use ${dsn.split("/").at(-1)}; ${statements}`);
    else new Sqlite(dsn.slice("sqlite:".length)).exec(statements).close();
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
