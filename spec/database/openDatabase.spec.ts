import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { inspect } from "node:util";
import { openDatabase, sql } from "qframe/database";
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

  test("loads no MySQL driver, and says how to get its own", async () => {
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
  });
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
