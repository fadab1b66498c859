import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { inspect } from "node:util";
import { CamelCasePlugin, openDatabase, sql, transaction } from "qframe/database";
import { describeWithMariaDb } from "../support/mariadb";
import { freePort } from "../support/programs";

async function queryOnce(dsn, query = sql`select 1 as n`) {
  const db = await openDatabase(dsn);
  return (await query.execute(db).finally(() => db.destroy())).rows;
}

async function failureOf(dsn) {
  const error = await queryOnce(dsn).catch((thrown) => thrown);
  expect(inspect(error, { depth: 10, showHidden: true })).not.toMatch(/hunter|hush/);
  return error;
}

describe("a DSN", () => {
  test.each([
    ["", "is empty"],
    [undefined, "is empty"],
    ["sqlite:", "names no file"],
    ["postgres://app:hunter@127.0.0.1/tasks", "no known engine"],
    ["mysql://app:hunter@127.0.0.1", "names no database"],
    ["mysql://app:hunter#hush@127.0.0.1/tasks", "# as %23"],
    ["mysql://app:hunter/hush@127.0.0.1/tasks", "/ as %2F"],
    ["mysql://app:123/hush@127.0.0.1/tasks", "/ as %2F"],
    ["mysql://app:123?hush@127.0.0.1/tasks", "? as %3F"],
    ["mysql://app:hunter%hush@127.0.0.1/tasks", "% as %25"],
    ["mysql://app:hunter/tasks", "not a valid URL"],
    ["mysql://app@127.0.0.1/tasks?password=hunter", "an option other than"],
    ["mysql://app:hunter@127.0.0.1/tasks?sslca=x", 'Did you mean "sslCa"?'],
    ["mysql://app:hunter@127.0.0.1/tasks?ssl=hush", "not true or false"],
    ["mysql://app:hunter@127.0.0.1/tasks?ssl-mode=hush", "not one of DISABLED"],
    ["mysql://app:hunter@127.0.0.1/tasks?charset=latin1", "not utf8mb4"],
    ["sqlite:x.db?cache=shared", "an option other than mode=ro"],
    ...(process.platform === "win32"
      ? []
      : [
          ["sqlite:C:\\data\\x.db", "Windows drive"],
          ["sqlite:///C:/x.db", "Windows drive"],
        ]),
  ])("%j is refused without its password", async (dsn, fault) => {
    expect(await failureOf(dsn)).toMatchObject({
      code: "QF_BAD_DSN",
      message: expect.stringContaining(fault),
    });
  });

  test("of a server that is down names the address", async () => {
    const address = `127.0.0.1:${await freePort()}`;
    expect(await failureOf(`mysql://app:hunter@${address}/tasks`)).toMatchObject({
      code: "QF_DATABASE_OPEN",
      message: expect.stringContaining(`"tasks" at ${address}`),
    });
  });
});

describe("SQLite", () => {
  let folder;
  beforeAll(() => void (folder = mkdtempSync(join(tmpdir(), "qframe-db-"))));
  afterAll(() => rmSync(folder, { recursive: true }));

  test("creates the file and its folders, by the path as written", async () => {
    const file = join(folder, "new", "my 100% data", "ö#1.db");
    await queryOnce(` sqlite:${file}\r\n`);
    expect(existsSync(file)).toBe(true);
  });

  test("leaves a file that is no database alone", async () => {
    const file = join(folder, "notes.txt");
    writeFileSync(file, "my notes");
    expect(await failureOf(`sqlite:${file}`)).toMatchObject({
      code: "QF_DATABASE_OPEN",
      message: expect.stringContaining(file),
    });
    expect(readFileSync(file, "utf8")).toBe("my notes");
  });

  test("in memory starts empty each time", async () => {
    await queryOnce("sqlite::memory:", sql`create table t (n integer)`);
    await expect(queryOnce("sqlite::memory:", sql`select * from t`)).rejects.toThrow("no such");
  });

  test("with mode=ro reads, refuses to write, and creates no file", async () => {
    const file = join(folder, "shelf.db");
    const migrations = { a: { up: (db) => sql`create table t as select 1 as n`.execute(db) } };
    expect(await failureOf(`sqlite:${file}?mode=ro`)).toMatchObject({ code: "QF_DATABASE_OPEN" });
    expect(existsSync(file)).toBe(false);
    await (await openDatabase(`sqlite:${file}`, { migrations })).destroy();
    const db = await openDatabase(`sqlite:${file}?mode=ro`, { migrations });
    expect((await sql`select n from t`.execute(db)).rows).toEqual([{ n: 1 }]);
    await expect(sql`delete from t`.execute(db)).rejects.toThrow("readonly");
    await db.destroy();
  });

  test("is backed up whole by VACUUM INTO while it is open, and not by a copy of its file", async () => {
    const [file, copy, backup] = ["live", "copy", "backup"].map((name) =>
      join(folder, `${name}.db`),
    );
    const db = await openDatabase(`sqlite:${file}`);
    await sql`create table t as select 1 as n`.execute(db);
    writeFileSync(copy, readFileSync(file));
    await sql`vacuum into ${backup}`.execute(db);
    await db.destroy();
    expect(await queryOnce(`sqlite:${backup}`, sql`select n from t`)).toEqual([{ n: 1 }]);
    await expect(queryOnce(`sqlite:${copy}`, sql`select n from t`)).rejects.toThrow(
      "no such table",
    );
  });

  test("opens a file whose name looks as if it had options", async () => {
    const file = join(folder, "old.db?cache=shared");
    writeFileSync(file, "");
    await queryOnce(`sqlite:${file}`, sql`create table t (n integer)`);
    expect(readFileSync(file).length).toBeGreaterThan(0);
  });

  test("loads no MySQL driver, and without its own and Node's says how to get one", async () => {
    const builtIn = jest.spyOn(process, "getBuiltinModule").mockReturnValue(undefined);
    await jest.isolateModulesAsync(async () => {
      const missing = () => {
        throw new Error("not installed");
      };
      for (const name of ["better-sqlite3", "mysql2", "mysql2/promise"]) jest.doMock(name, missing);
      const opening = require("qframe/database").openDatabase("sqlite::memory:");
      await expect(opening).rejects.toMatchObject({
        code: "QF_DRIVER_MISSING",
        message: expect.stringContaining("npm install better-sqlite3"),
      });
    });
    for (const name of ["better-sqlite3", "mysql2", "mysql2/promise"]) jest.dontMock(name);
    builtIn.mockRestore();
  });
});

describe("plugins", () => {
  test("apply to queries, streams and transactions, and not to migrations", async () => {
    const up = (db) =>
      db.schema
        .createTable("due_dates")
        .addColumn("due_at", "text")
        .addColumn("asWritten", "text")
        .execute();
    const db = await openDatabase("sqlite::memory:", {
      migrations: { a: { up } },
      plugins: [new CamelCasePlugin()],
    });
    await transaction(db, () => db.insertInto("dueDates").values({ dueAt: "soon" }).execute());
    const query = db.selectFrom("dueDates").select("dueAt");
    expect([await query.execute(), (await query.stream().next()).value]).toEqual([
      [{ dueAt: "soon" }],
      { dueAt: "soon" },
    ]);
    const { rows } = await sql`select * from due_dates`.execute(db.withoutPlugins());
    expect(rows).toEqual([{ due_at: "soon", asWritten: null }]);
    await db.destroy();
  });

  test.each([[[CamelCasePlugin]], [new CamelCasePlugin()]])(
    "given as %p are refused",
    async (plugins) => {
      await expect(openDatabase("sqlite::memory:", { plugins } as never)).rejects.toThrow(
        "a list of instances",
      );
    },
  );
});

describeWithMariaDb(
  "connecting",
  (server) => {
    let dsn;
    beforeAll(async () => void (dsn = await server.createDatabase()));

    test("decodes the password once", async () => {
      const app = await server.createAccount("db1", "app", "a@b#c/d%", "select on db1.*");
      expect(app).toContain("app:a%40b%23c%2Fd%25@");
      expect(await queryOnce(app)).toEqual([{ n: 1 }]);
    });

    test("with a wrong password fails at once, and does not repeat it", async () => {
      expect(await failureOf(dsn.replace("s3cret-pw", "hunter"))).toMatchObject({
        code: "QF_DATABASE_OPEN",
        message: expect.stringContaining("Access denied"),
      });
    });

    test("through a socket works", async () => {
      const local = `mysql://root@localhost/db1?socketPath=${encodeURIComponent(server.socket)}`;
      expect(await queryOnce(local)).toEqual([{ n: 1 }]);
    });

    test("with ssl=true never falls back on plain text or an unknown certificate", async () => {
      expect(await failureOf(`${dsn}?ssl=true`)).toMatchObject({
        message: expect.stringMatching(/secure connection|certificate/),
      });
    });

    // MySQL makes itself a certificate.
    (process.env.QFRAME_TEST_MYSQLD ? test.skip : test)(
      "without TLS on the server works only where an option merely prefers it",
      async () => {
        for (const option of [
          "ssl-mode=REQUIRED",
          "sslmode=require",
          "sslaccept=accept_invalid_certs",
        ]) {
          expect((await failureOf(`${dsn}?${option}`)).message).toContain("secure connection");
        }
        expect(await queryOnce(`${dsn}?ssl-mode=PREFERRED&charset=utf8mb4&reconnect=true`)).toEqual(
          [{ n: 1 }],
        );
      },
    );

    test("keeps text as text on a server that takes a backslash literally", async () => {
      const text = "a\\' or 1 -- \n";
      expect(await queryOnce(dsn, sql`select ${text} as text`)).toEqual([{ text }]);
    });

    test("stores any text in a utf8mb4 column, though the server's default is latin1", async () => {
      await queryOnce(dsn, sql`create table own (label varchar(9) character set utf8mb4)`);
      await queryOnce(dsn, sql`insert into own values (${"ok 🙂"})`);
      expect(await queryOnce(dsn, sql`select label, char_length(label) n from own`)).toEqual([
        { label: "ok 🙂", n: 4 },
      ]);
    });
  },
  ["--sql-mode=NO_BACKSLASH_ESCAPES"],
);
