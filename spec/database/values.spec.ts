import { openDatabase, sql } from "qframe/database";
import { describeEachEngine } from "../support/mariadb";

const migrations = {
  "001_things": {
    up: (db) =>
      db.schema
        .createTable("things")
        .addColumn("id", "integer", (column) => column.primaryKey().autoIncrement())
        .addColumn("label", "varchar(40)")
        .addColumn("big", "bigint")
        .addColumn("done", "boolean")
        .addColumn("price", "decimal(10, 2)")
        .addColumn("due", "date")
        .addColumn("at", "datetime")
        .addColumn("exact", "datetime(3)")
        .addColumn("bytes", "blob")
        .execute(),
  },
};

describeEachEngine(
  "values",
  (engine) => {
    let db;
    beforeEach(async () => {
      db = await openDatabase(await engine.createDatabase(), { migrations });
    });
    afterEach(() => db.destroy());

    const insert = (values) => db.insertInto("things").values(values).executeTakeFirst();
    const rows = async (query) => (await query.execute(db)).rows;
    async function roundTrip(column, value) {
      const { insertId } = await insert({ [column]: value });
      const query = db.selectFrom("things").select(column).where("id", "=", insertId);
      return (await query.executeTakeFirstOrThrow())[column];
    }

    test("a statement that is run again takes its new limit and offset", async () => {
      for (const label of ["a", "b", "c", "limit ?"]) await insert({ label });
      const all = db.selectFrom("things").select("label").orderBy("id");
      const labels = async (query) => (await query.execute()).map(({ label }) => label);
      expect(await labels(all.limit(1))).toEqual(["a"]);
      expect(await labels(all.limit(2))).toEqual(["a", "b"]);
      expect(await labels(all.limit(0))).toEqual([]);
      expect(await labels(all.limit(1).offset(2))).toEqual(["c"]);
      expect(await labels(all.limit(2).offset(2))).toEqual(["c", "limit ?"]);
    });

    test.each([
      "ok 🙂",
      "Malmö 日本語",
      "'; drop table things; --",
      "a\\'b\\",
      "? ?? :a $1",
      "a\0b",
      "007",
      "",
    ])("the text %j comes back as it was", async (text) =>
      expect(await roundTrip("label", text)).toBe(text),
    );

    test("an integer is a number within the safe range, and a bigint past it", async () => {
      for (const value of [0, -1, 2 ** 53 - 1, 1 - 2 ** 53]) {
        expect(await roundTrip("big", value)).toBe(value);
        expect(await roundTrip("big", BigInt(value))).toBe(value);
      }
      for (const value of [2n ** 53n, 9007199254740993n, -9007199254740993n, 2n ** 63n - 1n]) {
        expect(String(await roundTrip("big", value))).toBe(String(value));
        expect(typeof (await roundTrip("big", value))).toBe("bigint");
      }
      expect(await roundTrip("big", null)).toBeNull();
    });

    test("COUNT and the SUM of integers are numbers", async () => {
      await insert([{ big: 2 }, { big: 3 }]);
      expect(await rows(sql`select count(*) n, sum(big) s from things`)).toEqual([{ n: 2, s: 5 }]);
    });

    test("an integer in a text column has no fraction", async () => {
      expect(await roundTrip("label", 5)).toBe("5");
    });

    test("booleans are stored as 1 and 0, and found as booleans", async () => {
      expect(await roundTrip("done", true)).toBe(1);
      expect(await roundTrip("done", false)).toBe(0);
      expect(await rows(sql`select id from things where done = ${false}`)).toEqual([{ id: 2 }]);
    });

    test("dates come back as text, and a Date is stored in UTC", async () => {
      expect(await roundTrip("due", "2007-03-25")).toBe("2007-03-25");
      expect(await roundTrip("at", "2007-03-25 02:30:00")).toBe("2007-03-25 02:30:00");
      expect(await roundTrip("at", new Date("2007-03-25T02:30+02:00"))).toBe("2007-03-25 00:30:00");
      expect(await roundTrip("exact", new Date(1234))).toBe("1970-01-01 00:00:01.234");
    });

    test("CURRENT_TIMESTAMP is UTC, whatever the server's zone", async () => {
      const [{ now }] = await rows(sql`select current_timestamp as now`);
      expect(Math.abs(Date.parse(`${now}Z`) - Date.now())).toBeLessThan(3_600_000);
    });

    test("bytes come back as they were", async () => {
      const bytes = new Uint8Array([9, 0, 255, 39, 9]).subarray(1, 4);
      expect([...(await roundTrip("bytes", bytes))]).toEqual([0, 255, 39]);
    });

    test.each([[{ id: 1 }], [[0]], [NaN], [Infinity], [new Date(NaN)]])(
      "the parameter %p is refused",
      async (value) => {
        await expect(rows(sql`select id from things where label = ${value}`)).rejects.toThrow(
          "A query's parameter is",
        );
      },
    );

    test("LIMIT and OFFSET take numbers", async () => {
      await insert(["a", "b", "c", "d"].map((label) => ({ label })));
      expect(await rows(sql`select id from things order by id limit ${2} offset ${1}`)).toEqual([
        { id: 2 },
        { id: 3 },
      ]);
    });

    test("a ? in a string or a comment is no parameter", async () => {
      expect(await rows(sql`select 'why?' as q, /* how? */ ${"so"} as a`)).toEqual([
        { q: "why?", a: "so" },
      ]);
    });

    test("an id is not given out again after its row is deleted", async () => {
      await insert({ label: "a" });
      await db.deleteFrom("things").execute();
      expect(Number((await insert({ label: "b" })).insertId)).toBe(2);
    });

    test("an update counts the rows that it matched, changed or not", async () => {
      await insert({ label: "a" });
      const result = await db.updateTable("things").set({ label: "a" }).executeTakeFirst();
      expect(Number(result.numUpdatedRows)).toBe(1);
    });

    test("a stream converts values too", async () => {
      await insert([{ done: true }, { done: false }]);
      const seen = [];
      const query = db.selectFrom("things").select("id").where("done", "=", true);
      for await (const row of query.stream()) seen.push(row);
      expect(seen).toEqual([{ id: 1 }]);
    });

    test.each([1, 10])("a repeated query of %d rows sees the columns of today", async (count) => {
      const big = 2n ** 60n;
      await insert(Array(count).fill({ label: "a", big }));
      expect((await rows(sql`select * from things`))[0]).toMatchObject({ id: 1, big, label: "a" });
      await sql`alter table things rename column label to title`.execute(db);
      expect((await rows(sql`select * from things`))[0]).toMatchObject({ id: 1, big, title: "a" });
      await sql`alter table things add column extra integer default 7`.execute(db);
      expect((await rows(sql`select * from things`))[0]).toMatchObject({ title: "a", extra: 7 });
    });

    test("an error does not carry the query's values", async () => {
      const query = db.selectFrom("things").selectAll().where("nowhere", "=", "hunter2");
      for (const attempt of [() => query.execute(), () => query.stream().next()]) {
        const error = await attempt().catch((thrown) => thrown);
        expect(error.message).toContain("nowhere");
        expect(JSON.stringify({ ...error, stack: error.stack })).not.toContain("hunter2");
      }
    });

    if (engine.name === "mysql") {
      test("decimals and their SUM are exact text", async () => {
        expect(await roundTrip("price", "19.90")).toBe("19.90");
        expect(await roundTrip("price", 0.1)).toBe("0.10");
        expect(await rows(sql`select sum(price) s from things`)).toEqual([{ s: "20.00" }]);
      });

      test("text that is too long is an error, though the server is not strict", async () => {
        await expect(insert({ label: "x".repeat(41) })).rejects.toThrow("too long");
      });
    }
  },
  ["--default-time-zone=+09:00", "--sql-mode="],
);
