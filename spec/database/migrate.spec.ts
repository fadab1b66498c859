import { openDatabase, sql } from "qframe/database";
import { describeEachEngine } from "../support/mariadb";

const running = (...statements) => ({
  async up(db) {
    for (const statement of statements) await sql.raw(statement).execute(db);
  },
});
const create = running("create table log (n integer)");
const log = (n) => running(`insert into log values (${n})`);

async function rowsAfter(dsn, migrations, query = "select n from log") {
  const db = await openDatabase(dsn, { migrations });
  const { rows } = await sql
    .raw(query)
    .execute(db)
    .finally(() => db.destroy());
  return rows.map(({ n }) => n);
}

describeEachEngine("migrations", (engine) => {
  let dsn;
  beforeEach(async () => void (dsn = await engine.createDatabase()));

  test("run in the order of their names, and only new ones at the next start", async () => {
    const migrations = { c: log(2), a: create, b: log(1) };
    expect(await rowsAfter(dsn, migrations)).toEqual([1, 2]);
    expect(await rowsAfter(dsn, { ...migrations, d: log(3) })).toEqual([1, 2, 3]);
  });

  test("run once when one process opens the database several times at once", async () => {
    const opening = [1, 2, 3].map(() => rowsAfter(dsn, { a: create, b: log(1) }));
    expect(await Promise.all(opening)).toEqual([[1], [1], [1]]);
  });

  test("that fail are named, and run again once mended", async () => {
    await expect(rowsAfter(dsn, { a: create, b: running("nonsense") })).rejects.toMatchObject({
      code: "QF_MIGRATION_FAILED",
      message: expect.stringContaining('The migration "b" failed'),
    });
    expect(await rowsAfter(dsn, { a: create, b: log(1) })).toEqual([1]);
  });

  test.each([
    [
      "removed",
      { "3_more": log(2) },
      /"2_log" has run on this database, but the app lacks it\. Put it back/,
    ],
    ["renamed", { "2_logs": log(1) }, /"2_log" has run .* If it is now "2_logs", change/],
    [
      "overtaken",
      { "2_log": log(1), "10_more": log(2) },
      /"10_more" is new, but sorts before "1_create", which has run\. Give it a name that sorts after "2_log"/,
    ],
  ])("that ran and were %s stop the start, with a remedy", async (_, later, message) => {
    const first = { "1_create": create, "2_log": log(1) };
    await rowsAfter(dsn, first);
    await expect(rowsAfter(dsn, { "1_create": create, ...later })).rejects.toMatchObject({
      code: "QF_MIGRATION_FAILED",
      message: expect.stringMatching(message),
    });
    expect(await rowsAfter(dsn, first)).toEqual([1]);
  });

  test.each([
    [{ migration: { a: create } }, 'has no option "migration". Did you mean "migrations"?'],
    [{ a: create }, 'has no option "a"'],
    [{ migrations: "./migrations" }, "must be an object of migrations by name"],
    [{ migrations: [create] }, "must be an object of migrations by name"],
    [{ migrations: { a: create.up } }, 'The migration "a" has no up()'],
  ])("given as %j are refused", async (options, message) => {
    await expect(openDatabase(dsn, options as never)).rejects.toThrow(message);
  });

  test("may be instances of a class, and may use a transaction", async () => {
    class Seed {
      n = 7;
      up(db) {
        return db.transaction().execute((inside) => log(this.n).up(inside));
      }
    }
    expect(await rowsAfter(dsn, { a: create, b: new Seed() })).toEqual([7]);
  });

  const family = running(
    "create table parents (id integer primary key)",
    "create table log (n integer, foreign key (n) references parents (id) on delete cascade)",
    "insert into parents values (1)",
    "insert into log values (1)",
  );

  test("leave foreign keys enforced, and cannot break them", async () => {
    const orphan = "insert into log values (9)";
    await expect(rowsAfter(dsn, { a: family }, orphan)).rejects.toThrow(/foreign key/i);
    await expect(rowsAfter(dsn, { a: family, b: log(9) })).rejects.toThrow(/foreign key/i);
  });

  if (engine.name === "sqlite") {
    test("that rebuild a table keep the rows that refer to it", async () => {
      const rebuild = running(
        "create table wider (id integer primary key, name text)",
        "insert into wider (id) select id from parents",
        "drop table parents",
        "alter table wider rename to parents",
      );
      expect(await rowsAfter(dsn, { a: family, b: rebuild })).toEqual([1]);
    });

    test("that fail halfway leave nothing behind", async () => {
      const half = running("insert into log values (1)", "nonsense");
      await rowsAfter(dsn, { a: create });
      await expect(rowsAfter(dsn, { a: create, b: half })).rejects.toThrow("syntax error");
      expect(await rowsAfter(dsn, { a: create })).toEqual([]);
    });
  }
});
