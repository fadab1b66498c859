import { constraintOf, openDatabase, sql, transaction } from "qframe/database";
import { loadSqlite } from "../../framework/database/sqlite/loadSqlite";
import { folderWith } from "../support/app";
import { add, lockNotes, migrations, stored } from "./appWith";

jest.mock("better-sqlite3/package.json", () => ({ version: "13.0.0" }));
jest.mock("better-sqlite3", () => {
  throw new Error("not built");
});

const [major, minor] = process.versions.node.split(".").map(Number);
const hasOwnSqlite = major > 22 || (major === 22 && minor >= 16);

(major < 22 ? test : test.skip)(
  "better-sqlite3 13 is not loaded on a Node that it would crash",
  async () => {
    await expect(openDatabase("sqlite::memory:")).rejects.toThrow("13.0.0 needs Node 22");
  },
);

(hasOwnSqlite ? describe : describe.skip)("without better-sqlite3, Node's own SQLite", () => {
  let dsn, db;
  beforeEach(async () => {
    dsn = `sqlite:${folderWith()}/notes.db`;
    db = await openDatabase(dsn, { migrations });
  });
  afterEach(() => db.destroy());
  const rows = async (query) => (await query.execute(db)).rows;

  test("gives plain rows, with the same values", async () => {
    const [row] = await rows(
      sql`select ${2n ** 60n} as big, ${true} as flag, ${Buffer.from("a")} as bytes`,
    );
    expect(row).toStrictEqual({ big: 2n ** 60n, flag: 1, bytes: Buffer.from("a") });
  });

  test("rolls back, names a constraint, and waits for a lock", async () => {
    const error = await transaction(db, () => add(db, 1).then(() => add(db, 1))).catch(
      (thrown) => thrown,
    );
    expect(constraintOf(error)).toEqual({ kind: "unique", columns: ["n"] });
    const unlock = await lockNotes(dsn);
    await Promise.all([add(db, 2), unlock()]);
    expect(await stored(db)).toEqual([2]);
  });

  test("sees a new column in a kept statement, and drops no second statement", async () => {
    await add(db, 1);
    await rows(sql`select * from notes`);
    await sql`alter table notes add column extra integer default 7`.execute(db);
    expect(await rows(sql`select * from notes; -- all`)).toEqual(
      await rows(sql`select * from notes`),
    );
    await expect(rows(sql`select 1; delete from notes`)).rejects.toThrow("more than one statement");
  });

  test("tells iterators which statements only read", () => {
    const file = loadSqlite()(dsn.slice("sqlite:".length), { readonly: true, timeout: 0 });
    const statements = ["select * from notes", "delete from notes returning n", "vacuum into 'x'"];
    expect(statements.map((each) => file.prepare(each).readonly)).toEqual([true, false, false]);
    expect(() => file.prepare("select ?").bind()).toThrow("Too few");
    file.close();
  });
});
