import { Migrator } from "kysely";
import { openDatabase, sql } from "qframe/database";
import { startApp } from "../support/app";
import { describeEachEngine } from "../support/mariadb";
import { waitFor } from "../support/programs";
import { gate } from "./gate";

const running = (...statements) => ({
  async up(db) {
    for (const statement of statements) await sql.raw(statement).execute(db);
  },
});
const create = running("create table t (v integer)", "insert into t values (5)");
const multiply = "update t set v = v * 100";

/** Starts an app with these migrations, stops it, and gives what it logged. */
async function start(dsn, migrations) {
  const { logs } = await startApp({
    open: async () => (await openDatabase(dsn, { migrations })).destroy(),
  });
  return logs;
}

const failureOf = (dsn, migrations) =>
  start(dsn, migrations).then(
    () => "",
    (error) => error.message,
  );

async function valueIn(dsn) {
  const db = await openDatabase(dsn);
  return (await sql<{ v }>`select v from t`.execute(db).finally(() => db.destroy())).rows[0].v;
}

describeEachEngine("a release", (engine) => {
  let dsn;
  beforeEach(async () => {
    dsn = await engine.createDatabase();
    await start(dsn, { a: create });
  });

  test("whose migration changes rows and then fails changes nothing, however often it starts", async () => {
    for (let starts = 0; starts < 3; starts++) {
      const b = running(multiply, "update t set nowhere = 1");
      expect(await failureOf(dsn, { a: create, b })).toMatch(/"b" failed: .*nowhere/);
    }
    expect(await valueIn(dsn)).toBe(5);
    await start(dsn, { a: create, b: running(multiply) });
    expect(await valueIn(dsn)).toBe(500);
  });

  test("whose only change of schema fails starts once that is mended", async () => {
    const b = running("select 1", "alter table t add column v integer");
    expect(await failureOf(dsn, { a: create, b })).toMatch(/duplicate column/i);
    expect(
      await failureOf(dsn, { a: create, b: running("alter table t add column w integer") }),
    ).toBe("");
  });

  test("whose migration changes the schema inside its own transaction starts", async () => {
    const change = running("alter table t add column w integer", multiply);
    await start(dsn, { a: create, b: { up: (db) => db.transaction().execute(change.up) } });
    expect(await valueIn(dsn)).toBe(500);
  });

  test("that is rolled back serves, with a warning, and the later one starts again", async () => {
    const later = { a: create, b: running("alter table t add column w integer") };
    await start(dsn, later);
    expect(await start(dsn, { a: create })).toMatchObject([{ level: "warn", migrations: ["b"] }]);
    expect(await start(dsn, later)).toEqual([]);
  });

  test("that lacks a migration from the middle does not start", async () => {
    await start(dsn, { a: create, b: running(), c: running() });
    expect(await failureOf(dsn, { a: create, c: running() })).toContain(
      '"b" has run on this database',
    );
  });

  test("shares its history with Kysely's migrator, which earlier releases use", async () => {
    const migrations = { a: create, b: running(), c: running() };
    await start(dsn, migrations);
    const db = await openDatabase(dsn);
    const provider = { getMigrations: async () => ({ ...migrations, d: running(multiply) }) };
    const outcome = await new Migrator({ db, provider })
      .migrateToLatest()
      .finally(() => db.destroy());
    expect(outcome).toEqual({
      results: [{ migrationName: "d", direction: "Up", status: "Success" }],
    });
    await start(dsn, await provider.getMigrations());
    expect(await valueIn(dsn)).toBe(500);
  });

  test("does not wait for the migration of another database, nor of a later release", async () => {
    const [begun, done] = [gate(), gate()];
    const slow = start(dsn, { a: create, b: { up: () => (begun.resolve(), done.promise) } });
    await begun.promise;
    expect(await start(await engine.createDatabase(), { a: create })).toEqual([]);
    expect(await start(dsn, { a: create })).toEqual([]);
    done.resolve();
    await slow;
  });

  if (!engine.server) return;
  const { server } = engine;

  test.each([
    [
      "a change of schema",
      [multiply, "alter table t add column w integer", "update t set v = 0", "nonsense"],
    ],
    ["a change of schema that fails", [multiply, "alter table t add column v integer"]],
    ["a BEGIN of its own", [multiply, "begin", "nonsense"]],
    ["a table without transactions", ["alter table t engine = MyISAM", multiply, "nonsense"]],
  ])(
    "whose migration is partly committed by %s is not run again by a start",
    async (_, statements) => {
      const migrations = { a: create, b: running(...statements) };
      for (const fault of ['"b" failed', '"b" did not finish', '"b" did not finish']) {
        const message = await failureOf(dsn, migrations);
        for (const part of [fault, multiply, "qframe migrate"]) expect(message).toContain(part);
        expect(message).not.toContain("v = 0");
      }
      expect(await valueIn(dsn)).toBe(500);
      expect(await failureOf(dsn, { a: create })).toBe("");
    },
  );

  test("whose server is killed amid a migration runs it again only if nothing was committed", async () => {
    const killedAfter = async (...statements) => {
      const migrations = { a: create, b: running(...statements, "do sleep(50)") };
      const failure = failureOf(dsn, migrations);
      const sleepers = "select id from information_schema.processlist where state = 'User sleep'";
      await waitFor("the migration", async () => (await server.admin(sleepers)).length > 0);
      await server.kill();
      expect(await failure).toContain('"b" failed');
      await server.start();
    };
    await killedAfter(multiply);
    expect(await valueIn(dsn)).toBe(5);
    await killedAfter(multiply, "create table u (n integer)");
    expect(await failureOf(dsn, { a: create, b: running(multiply) })).toContain("was interrupted");
    expect(await valueIn(dsn)).toBe(500);
  });

  test("with nothing to run starts under an account that has rights on single tables", async () => {
    const name = new URL(dsn).pathname.slice(1);
    const reader = await server.createAccount(
      name,
      "reader",
      "pw",
      `select on ${name}.kysely_migration`,
    );
    expect(await failureOf(reader, { a: create })).toBe("");
  });

  test("whose foreign key does not fit an adopted utf8mb3 table is told the type that does", async () => {
    const adopted = running(
      "create table users (login varchar(20) primary key) character set utf8mb3",
    );
    const referring = (type) => ({
      up: (db) =>
        db.schema
          .createTable("posts")
          .addColumn("login", type)
          .addForeignKeyConstraint("by_user", ["login"], "users", ["login"])
          .execute(),
    });
    const message = await failureOf(dsn, { a: create, b: adopted, c: referring("varchar(20)") });
    const type = /users\.login: sql`(.*utf8mb3.*)`/.exec(message)[1];
    expect(await failureOf(dsn, { a: create, b: adopted, c: referring(sql.raw(type)) })).toBe("");
  });
});
