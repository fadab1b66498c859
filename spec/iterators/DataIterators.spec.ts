import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { openDatabase, sql } from "qframe/database";
import { DataIterators, replaceKeywords } from "qframe/iterators";
import { describeEachEngine } from "../support/mariadb";
import { waitFor } from "../support/programs";

const counting = (limit) =>
  `with recursive c (n) as (select 1 union all select n + 1 from c where n < ${limit})`;
const each = "{BEGIN}$n;{END}";
/** No query that should finish may meet the time limit on a busy machine. */
const patient = { timeoutMs: 60_000 };

describeEachEngine(
  "data iterators",
  (engine) => {
    const mysql = engine.name === "mysql";
    let dsn, db, iterators, folder;
    const run = (statement) => sql.raw(statement).execute(db);
    const preview = (query, template = each) => iterators.preview({ query, template });
    const store = (row) => db.insertInto("iterators").values(row).execute();
    const others = [];
    async function openAnother(options, target = dsn) {
      others.push(await DataIterators.open(target, { ...patient, ...options }));
      return others.at(-1);
    }

    beforeAll(async () => {
      folder = mkdtempSync(join(tmpdir(), "qframe-out-"));
      dsn = await engine.createDatabase();
      db = await openDatabase(dsn);
      await run(`create table maillists (list_name varchar(40), description text, type text)
        ${mysql ? "character set utf8mb4" : ""}`);
      await run(`insert into maillists values ('news', '<b>"Tom" & $type</b> {list=x} 🙂', 'public'),
        ('board', 'secret', 'private'), ('help', null, 'public')`);
      iterators = await DataIterators.open(dsn, patient);
    });
    afterEach(async () => {
      await Promise.all(others.splice(0).map((other) => other.close()));
      await run("delete from iterators");
    });
    afterAll(async () => {
      await Promise.all([iterators.close(), db.destroy()]);
      rmSync(folder, { recursive: true });
    });

    describe("rendering", () => {
      const template =
        '<div class="maillists">{BEGIN}<h2>$list_name</h2><p>$description</p>{END}</div>';
      const query = (type) =>
        `SELECT list_name, description FROM maillists WHERE type = '${type}' ORDER BY list_name`;

      test("prints a row at a time, in order, with values as text and NULL as nothing", async () => {
        await iterators.save({ name: "maillists", query: query("public"), template });
        const list = (name) => iterators.render(name);
        expect(await replaceKeywords("a{list=maillists}b{list=unknown}c", { list })).toBe(
          'a<div class="maillists"><h2>help</h2><p></p><h2>news</h2>' +
            "<p>&lt;b&gt;&#34;Tom&#34; &amp; $type&lt;/b&gt; {list=x} 🙂</p></div>bc",
        );
      });

      test("prints only the frame when there are no rows", async () => {
        expect(await preview(query("none"), template)).toBe('<div class="maillists"></div>');
      });

      test("prints numbers and dates as stored", async () => {
        await run(`create table kinds (id bigint, price decimal(10, 2), day date, at datetime,
          ratio double, flag bit(1), bytes blob)`);
        await run(`insert into kinds values
          (9007199254740993, 19.90, '2007-03-25', '2007-03-25 02:30:00', 0.25, 1, x'c3b6'),
          (0, 0.10, null, null, null, 0, null)`);
        const row = "{BEGIN}$id $day $at $ratio $flag $bytes;{END}";
        expect(await preview("select * from kinds order by id desc", row)).toBe(
          "9007199254740993 2007-03-25 2007-03-25 02:30:00 0.25 1 ö;0    0 ;",
        );
        const prices = "select price n from kinds union all select sum(price) from kinds";
        expect(await preview(prices)).toBe(mysql ? "19.90;0.10;20.00;" : "19.9;0.1;20;");
      });

      test("sees each write and each new column at once", async () => {
        await run("create table growing (n integer)");
        await iterators.save({ name: "g", query: "select * from growing", template: each });
        const earlier = iterators.render("g");
        await run("insert into growing values (1)");
        expect(await iterators.render("g")).toBe("1;");
        await earlier;
        await run("alter table growing add column m integer");
        await iterators.save({
          name: "g",
          query: "select * from growing",
          template: "{BEGIN}$m.{END}",
        });
        expect(await iterators.render("g")).toBe(".");
      });

      test("gives each of many callers at once their own rows", async () => {
        const numbers = Array.from({ length: 60 }, (_, index) => index % 25);
        const pages = await Promise.all(numbers.map((n) => preview(`select ${n} as n`)));
        expect(pages).toEqual(numbers.map((n) => `${n};`));
      });

      test("of a row stored by other means leaves an unknown column empty", async () => {
        await store({ name: "old", query: "select 1 n", template: "{BEGIN}$n[$gone]{END}" });
        expect(await iterators.render("old")).toBe("1[]");
      });
    });

    describe("a query", () => {
      test.each([
        ["select 1 as n;", "1;"],
        ["\uFEFF SELECT\u00a01\r\nAS N ; ; -- it's done\r\n", "1;"],
        ["-- don't; delete\n/* into? */ select /* ; */ 1 as n -- the end", "1;"],
        ["select 'a?b;c -- :d /* it''s\u00a0into' as n", "a?b;c -- :d /* it&#39;s\u00a0into;"],
        ["select replace('ab', 'a', 'c') as n, 1 as `update`", "cb;"],
        ["with t as (select 2 as n) select n from t", "2;"],
        ["select 1 as n union select 2 order by n desc", "2;1;"],
        ["select *, 1 n from maillists a join maillists b on a.type = b.description", ""],
        ["select list_name n from maillists order by 1 desc limit 2 offset 1", "help;board;"],
        ...(mysql
          ? [
              ["# it's\nselect 'a\\'; b' as n", "a&#39;; b;"],
              ["(select 5--1 as n)", "6;"],
              ["select t.update as n from (select 1 as `update`) t", "1;"],
              ["select length(group_concat(repeat('x', 2000))) as n", "2000;"],
            ]
          : [["--it's\nselect 'a\\' as [n], 1 as [b;']", "a\\;"]]),
      ])("such as %j works", async (query, expected) => {
        await iterators.save({ name: "typed", query, template: each });
        expect(await iterators.render("typed")).toBe(expected);
      });

      test.each([
        "",
        "-- select 1",
        "delete from maillists",
        "delete from maillists returning 1 as n",
        "update maillists set type = 'x'",
        "drop table maillists",
        "with t as (select 1) delete from maillists",
        "with t as (select 1) insert into maillists (type) select 1 returning 1 as n",
        "select 1 as n; delete from maillists",
        "select 1 as n\0; delete from maillists",
        "select 1 as n; select 2",
        "explain select 1",
        "pragma query_only = off",
        "show tables",
        "vacuum into 'OUT'",
        "attach 'OUT' as other",
        "select 1 as n into outfile 'OUT'",
        "select 1e0into outfile 'OUT'",
        "select 1 as n from maillists for update",
        "select 1 as n from maillists lock in share mode",
        "select @a := 1 as n",
        "select `get_lock`('a', 0) as n",
        "select load_file('OUT') as n",
        "select ? as n",
        "select 'open as n",
        "select n from nowhere",
        ...(mysql ? ["select 1 as n /*!50000 into outfile 'OUT' */"] : []),
      ])("such as %j is refused at save, preview and render", async (typed) => {
        const out = join(folder, "out");
        const iterator = { name: "bad", query: typed.replace("OUT", out), template: each };
        const refusal = { code: "QF_ITERATOR_QUERY" };
        await expect(iterators.save(iterator)).rejects.toMatchObject(refusal);
        await expect(iterators.preview(iterator)).rejects.toMatchObject(refusal);
        await store(iterator);
        await expect(iterators.render("bad")).rejects.toMatchObject({
          ...refusal,
          message: expect.stringMatching(/^Iterator "bad": The query /),
        });
        expect(await preview("select count(*) n from maillists where type <> 'x'")).toBe("3;");
        expect(existsSync(out)).toBe(false);
      });

      test("that is refused says where", async () => {
        await expect(preview("select 1;\n drop table x")).rejects.toThrow(
          '";" at line 1, column 9',
        );
      });
    });

    describe("limits", () => {
      test("allow maxRows rows, and one more is an error", async () => {
        const rows = (count) => preview(`${counting(count)} select n from c`, "{BEGIN}x{END}");
        expect(await rows(1_000)).toHaveLength(1_000);
        await expect(rows(1_001)).rejects.toMatchObject({ code: "QF_ITERATOR_ROWS" });
        const small = await openAnother({ maxRows: 2 });
        const query = "select type n from maillists limit 100";
        await expect(small.preview({ query, template: each })).rejects.toThrow("more than 2 rows");
      });

      test("of the server do not shorten a result", async () => {
        expect(await preview(`${counting(5_000)} select count(*) n from c`)).toBe("5000;");
      });

      test("refuse a few rows that are huge", async () => {
        const huge = mysql ? "repeat('x', 1000000)" : "zeroblob(1000000)";
        await expect(preview(`${counting(50)} select ${huge} n from c`)).rejects.toThrow("16 MB");
      });

      const runaway = `${counting(100)} select sum(a.n + b.n + d.n + e.n + f.n + g.n) n
        from c a, c b, c d, c e, c f, c g`;

      test("end a runaway on a busy page; other lists render meanwhile and after", async () => {
        const limited = await openAnother({ timeoutMs: 4_000 });
        const codes = [];
        const visits = Array.from({ length: 20 }, () =>
          limited.preview({ query: runaway, template: each }).catch(({ code }) => codes.push(code)),
        );
        expect(await limited.preview({ query: "select 1 n", template: each })).toBe("1;");
        expect(codes).toEqual([]);
        await Promise.all(visits);
        expect(codes).toEqual(Array(20).fill("QF_ITERATOR_TIMEOUT"));
        expect(await limited.preview({ query: "select 2 n", template: each })).toBe("2;");
      });

      if (!mysql) return;
      test("stop the query on the server, though it sets a limit of its own", async () => {
        const query = "select /*+ MAX_EXECUTION_TIME(999999) */ sleep(999) n";
        const quick = await openAnother({ timeoutMs: 200 });
        await expect(quick.preview({ query, template: each })).rejects.toThrow("after 200 ms");
        await waitFor("the query to end", async () => (await sleepers()).length === 0);
      });
    });

    describe("storing", () => {
      const iterator = { name: "größe 🙂", query: "select '🙂' n;\r\n", template: each };

      test("keeps, replaces, lists and removes", async () => {
        const long = { ...iterator, name: "GRÖßE 🙂", template: each + "x".repeat(70_000) };
        await iterators.save({ ...iterator, query: "select 0 n" });
        for (const it of [long, iterator, iterator]) await iterators.save(it);
        expect(await iterators.list()).toEqual([iterator, long]);
        expect(await iterators.find(` ${iterator.name} `)).toEqual(iterator);
        expect(await iterators.remove(iterator.name)).toBe(true);
        expect(await iterators.remove(iterator.name)).toBe(false);
        expect(await iterators.find(iterator.name)).toBeUndefined();
        expect(await iterators.list()).toEqual([long]);
      });

      test("replace renames, and gives way to a change or a namesake", async () => {
        const [renamed, changed] = [{ name: "new" }, { query: "select 2 n" }].map((change) => ({
          ...iterator,
          ...change,
        }));
        const twice = (...args) => Promise.all([1, 2].map(() => iterators.replace(...args)));
        expect((await twice(undefined, iterator)).sort()).toEqual([false, true]);
        expect((await twice(iterator, changed)).sort()).toEqual([false, true]);
        expect(await iterators.replace(iterator, renamed)).toBe(false);
        expect(await iterators.replace(changed, renamed)).toBe(true);
        await iterators.save(iterator);
        expect(await iterators.replace(iterator, renamed)).toBe(false);
        expect(await iterators.list()).toEqual([iterator, renamed]);
        await expect(iterators.replace(iterator, { ...iterator, name: "{" })).rejects.toMatchObject(
          {
            code: "QF_ITERATOR_NAME",
          },
        );
      });

      test("listTables gives what the reader can select, and no more", async () => {
        const columns = ["list_name", "description", "type"];
        expect(await iterators.listTables()).toContainEqual({ name: "maillists", columns });
        const database = dsn.split("/").at(-1);
        const grant = `select (type) on ${database}.maillists`;
        const readerDsn = await (engine.server?.createAccount(database, "narrow", "pw", grant) ??
          "sqlite::memory:");
        expect(await (await openAnother({ readerDsn })).listTables()).toEqual(
          mysql ? [{ name: "maillists", columns: ["type"] }] : [],
        );
      });

      test("one new name several times at once gives one row", async () => {
        await Promise.all(Array.from({ length: 8 }, () => iterators.save(iterator)));
        expect(await iterators.list()).toEqual([iterator]);
      });

      test.each([
        [{ name: " " }, "QF_ITERATOR_NAME"],
        [{ name: "a}" }, "QF_ITERATOR_NAME"],
        [{ name: "x".repeat(256) }, "QF_ITERATOR_NAME"],
        [{ query: undefined }, "QF_ITERATOR_QUERY"],
        [{ template: "$n" }, "QF_ITERATOR_TEMPLATE"],
        [{ query: "select 1 m from maillists where 0" }, "QF_ITERATOR_TEMPLATE"],
      ])("%j is refused with %s, and changes nothing", async (change, code) => {
        await iterators.save(iterator);
        await expect(iterators.save({ ...iterator, ...change })).rejects.toMatchObject({ code });
        expect(await iterators.list()).toEqual([iterator]);
      });

      test("is not needed for a preview, which checks columns too", async () => {
        await expect(preview("select 1 m")).rejects.toMatchObject({ code: "QF_ITERATOR_TEMPLATE" });
      });

      test("adopts a table with an id and no key on its names", async () => {
        const oldDsn = await engine.createDatabase();
        const old = await openDatabase(oldDsn);
        await sql`create table iterators (id int, name text, query text, template text)`.execute(
          old,
        );
        await sql`insert into iterators values (1, 'a', 'select 1 n', null)`.execute(old);
        await old.destroy();
        const adopted = await openAnother({}, oldDsn);
        await adopted.save({ ...(await adopted.find("a")), template: each });
        expect(await adopted.list()).toEqual([{ name: "a", query: "select 1 n", template: each }]);
      });
    });

    test("readerDsn confines what queries read, and a wrong one stops the start", async () => {
      const readerDsn = mysql
        ? await engine.server.createAccount("db1", "reader", "pw", "select on db1.maillists")
        : await engine.createDatabase();
      const wrong = mysql ? readerDsn.replace(":pw@", ":wrong@") : readerDsn;
      await expect(openAnother({ readerDsn: wrong })).rejects.toMatchObject({
        code: "QF_DATABASE_OPEN",
      });
      if (!mysql) {
        const published = await openDatabase(readerDsn);
        await sql`create table maillists as select 'news' as list_name`.execute(published);
        await published.destroy();
      }
      const confined = await openAnother({ readerDsn });
      const save = (query) => confined.save({ name: "c", query, template: each });
      await save("select max(list_name) n from maillists");
      expect(await confined.render("c")).toBe("news;");
      await expect(save("select name n from iterators")).rejects.toThrow(/denied|no such table/);
    });

    test("close lets a running call finish, and refuses later ones", async () => {
      const closing = await openAnother();
      const page = closing.preview({ query: "select 1 n", template: each });
      await closing.close();
      expect(await page).toBe("1;");
      await expect(closing.render("a")).rejects.toMatchObject({ code: "QF_LIFECYCLE" });
    });

    if (!mysql) return;
    const sleepers = () =>
      engine.server.admin(
        "select id from information_schema.processlist where state = 'User sleep'",
      );

    test("an account that may do everything still cannot write", async () => {
      const readerDsn = await engine.server.createAccount("db1", "admin", "pw", "all on *.*");
      await engine.server.admin(`create function db1.wipe() returns int
        begin delete from db1.maillists; return 1; end`);
      const admin = await openAnother({ readerDsn });
      const out = join(folder, "out");
      for (const query of ["select wipe() n", `select 1e0into outfile '${out}'`]) {
        await expect(admin.preview({ query, template: each })).rejects.toThrow(/read.only/i);
      }
      expect(existsSync(out)).toBe(false);
      expect(await preview("select count(*) n from maillists")).toBe("3;");
    });

    test("a server that dies amid a query is not the query's fault, and lists recover", async () => {
      const failure = preview("select sleep(50) n").catch((error) => error);
      await waitFor("the query to start", async () => (await sleepers()).length > 0);
      await engine.server.kill();
      expect(await failure).toMatchObject({ fatal: true });
      await engine.server.start();
      expect(await preview("select 1 n")).toBe("1;");
    });
  },
  ["--default-time-zone=+09:00", "--sql-mode=NO_BACKSLASH_ESCAPES"],
);

test.each([[{ readerDSN: "sqlite::memory:" }], [{ timeoutMs: 0 }], [{ maxRows: "5" }]])(
  "the options %j are refused",
  async (options) => {
    await expect(DataIterators.open("sqlite::memory:", options)).rejects.toMatchObject({
      code: "QF_BAD_SETTING",
    });
  },
);

test("sqlite::memory: stores iterators, and says why a query finds no table", async () => {
  const iterators = await DataIterators.open("sqlite::memory:", patient);
  await iterators.save({ name: "a", query: "select 1 n", template: each });
  expect(await iterators.render("a")).toBe("1;");
  const preview = iterators.preview({ query: "select * from tasks", template: each });
  await expect(preview).rejects.toThrow("use a file");
  await iterators.close();
});
