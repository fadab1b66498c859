import fc from "fast-check";
import { constraintOf, openDatabase, sql, transaction } from "qframe/database";
import { fuzz, fuzzTimeout } from "../support/fuzz";
import { describeWithMariaDb } from "../support/mariadb";

const pad = (n) => String(n).padStart(2, "0");
const instant = fc.date({
  min: new Date("1000-01-01"),
  max: new Date("9999-12-31"),
  noInvalidDate: true,
});
const toSeconds = (date) => new Date(Math.floor(date.getTime() / 1000) * 1000);
const anyText = fc.string({ unit: "binary", maxLength: 20 });

/**
 * Each common type with its values. `compared` is false where the manual's table of differences
 * says that comparing is up to the collation.
 */
const columns = {
  small: { type: "smallint", value: fc.integer({ min: -2, max: 2 }) },
  whole: { type: "integer", value: fc.integer() },
  big: { type: "bigint", value: fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }) },
  flag: { type: "boolean", value: fc.boolean() },
  measure: { type: "double precision", value: fc.double({ noNaN: true, noDefaultInfinity: true }) },
  price: {
    type: "decimal(10, 2)",
    value: fc.integer({ min: -1e9, max: 1e9 }).map((n) => (n / 100).toFixed(2)),
  },
  word: { type: "varchar(20)", value: fc.stringMatching(/^[a-c0-9]{0,3}$/) },
  label: { type: "varchar(20)", value: anyText, compared: false },
  body: {
    type: "text",
    value: fc.oneof(anyText, fc.constantFrom("?", "\\", "'", "\0", " 1 ")),
    compared: false,
  },
  doc: {
    type: "json",
    value: fc
      .dictionary(fc.string(), fc.oneof(anyText, fc.integer(), fc.boolean()))
      .map((it) => JSON.stringify(it)),
    compared: false,
  },
  day: { type: "date", value: instant.map((date) => date.toISOString().slice(0, 10)) },
  clock: {
    type: "time",
    value: fc.tuple(fc.nat(23), fc.nat(59), fc.nat(59)).map((parts) => parts.map(pad).join(":")),
  },
  moment: { type: "datetime", value: instant.map(toSeconds) },
  exact: { type: "datetime(3)", value: instant },
  bytes: { type: "blob", value: fc.uint8Array({ maxLength: 8 }) },
};
const names = Object.keys(columns);
const comparable = names.filter((name) => columns[name].compared !== false);
const valueOf = (name) => fc.option(columns[name].value, { freq: 6 });
const row = fc.record(Object.fromEntries(names.map((name) => [name, valueOf(name)])));

/** An operand is a fresh value, or that of a stored row, so that equality is often true. */
const operand = (name) =>
  fc.oneof(fc.record({ value: columns[name].value }), fc.record({ row: fc.nat() }));
const leaf = fc.constantFrom(...comparable).chain((name) =>
  fc.record({
    name: fc.constant(name),
    operator: fc.constantFrom(
      "=",
      "!=",
      "<",
      "<=",
      ">",
      ">=",
      "in",
      "not in",
      "is",
      "is not",
      "between",
    ),
    operands: fc.array(operand(name), { maxLength: 3 }),
  }),
);
const like = fc.record({ pattern: fc.stringMatching(/^[ab%_]{0,3}$/) });
const { condition } = fc.letrec((tie) => ({
  condition: fc.oneof(
    { maxDepth: 2 },
    leaf,
    leaf,
    like,
    fc.record({ not: tie("condition") }),
    fc.record({
      join: fc.constantFrom("and", "or"),
      parts: fc.array(tie("condition"), { maxLength: 3 }),
    }),
  ),
}));

function expressionOf(eb, test, rows) {
  if (test.not) return eb.not(eb.parens(expressionOf(eb, test.not, rows)));
  if (test.join) return eb[test.join](test.parts.map((part) => expressionOf(eb, part, rows)));
  if ("pattern" in test) return eb("word", "like", test.pattern);
  const { name, operator } = test;
  const values = test.operands.map((it) =>
    "row" in it ? rows[it.row % rows.length][name] : it.value,
  );
  if (operator.endsWith("in")) return eb(name, operator, values);
  if (operator.startsWith("is")) return eb(name, operator, null);
  if (operator === "between") return eb.between(name, values[0] ?? null, values[1] ?? null);
  return eb(name, operator, values[0] ?? null);
}

const statement = fc.record({
  kind: fc.constantFrom(
    "select",
    "select",
    "aggregate",
    "group",
    "join",
    "update",
    "delete",
    "duplicate",
  ),
  condition,
  name: fc.constantFrom(...comparable),
  direction: fc.constantFrom("asc", "desc"),
  limit: fc.nat(6),
  offset: fc.nat(2),
  values: row,
  changed: fc.subarray(names, { minLength: 1 }),
});

async function run(db, { kind, condition, name, direction, limit, offset, values, changed }, rows) {
  const where = (eb) => expressionOf(eb, condition, rows);
  const things = db.selectFrom("things").where(where);
  switch (kind) {
    case "select":
      return things
        .selectAll()
        .orderBy(name, direction)
        .orderBy("id")
        .limit(limit)
        .offset(offset)
        .execute();
    case "aggregate":
      return things
        .select(({ fn }) => [
          fn.count(name).distinct().as("n"),
          fn.sum("whole").as("sum"),
          fn.min(name).as(name),
        ])
        .execute();
    case "group":
      return things
        .select(({ fn }) => [name, fn.countAll().as("n")])
        .groupBy(name)
        .orderBy(name, direction)
        .execute();
    case "join":
      return db
        .selectFrom(things.selectAll().as("a"))
        .leftJoin("things as b", `a.${name}`, `b.${name}`)
        .select(["a.id as a", "b.id as b", `b.${name}`])
        .orderBy("a.id")
        .orderBy("b.id")
        .execute();
    case "update": {
      const set = Object.fromEntries(changed.map((each) => [each, values[each]]));
      return Number(
        (await db.updateTable("things").set(set).where(where).executeTakeFirst()).numUpdatedRows,
      );
    }
    case "delete":
      return Number((await db.deleteFrom("things").where(where).executeTakeFirst()).numDeletedRows);
    default:
      return db
        .insertInto("things")
        .values({ ...values, id: limit + 1 })
        .execute()
        .then(
          () => "stored",
          (error) => constraintOf(error) ?? Promise.reject(error),
        );
  }
}

/** Takes out the differences that the manual lists: the form of a decimal, of JSON and of a whole second. */
const levelled = (results) =>
  JSON.stringify(
    results,
    (key, value) => {
      if (typeof value === "bigint") return `${value}n`;
      if (key === "doc" && value !== null) return Object.entries(JSON.parse(value)).sort();
      if (key === "price" && value !== null) return Number(value);
      return key === "exact" ? value?.replace(/\.000$/, "") : value;
    },
    1,
  );

describeWithMariaDb("SQLite agrees with the same code", (server) => {
  let engines;
  const migrations = {
    things: {
      up(db) {
        let table = db.schema
          .createTable("things")
          .addColumn("id", "integer", (column) => column.primaryKey().autoIncrement());
        for (const name of names) table = table.addColumn(name, columns[name].type);
        return table.execute();
      },
    },
  };
  beforeAll(async () => {
    const dsns = ["sqlite::memory:", await server.createDatabase()];
    engines = await Promise.all(dsns.map((dsn) => openDatabase(dsn, { migrations })));
  });
  afterAll(() => Promise.all(engines.map((db) => db.destroy())));

  /** What `work` gives on each engine. Nothing of it is kept. */
  const onEach = (work) =>
    Promise.all(
      engines.map((db) =>
        transaction(
          db,
          () => work(db),
          () => false,
        ),
      ),
    );
  const failureOf = (query) =>
    query.execute().then(
      () => "",
      (error) => error.message,
    );

  test(
    "on generated rows and statements",
    () =>
      fc.assert(
        fc.asyncProperty(
          fc.array(row, { minLength: 1, maxLength: 6 }),
          fc.array(statement, { minLength: 1, maxLength: 5 }),
          async (rows, statements) => {
            const [sqlite, mysql] = await onEach(async (db) => {
              await db
                .insertInto("things")
                .values(rows.map((each, i) => ({ ...each, id: i + 1 })))
                .execute();
              const results = [];
              for (const each of statements) results.push(await run(db, each, rows));
              return levelled([
                results,
                await db.selectFrom("things").selectAll().orderBy("id").execute(),
              ]);
            });
            expect(mysql).toBe(sqlite);
          },
        ),
        { ...fuzz, numRuns: fuzz.numRuns / 2 },
      ),
    fuzzTimeout + fuzz.numRuns * 20,
  );

  test("on an empty list", async () => {
    const results = await onEach(async (db) => {
      await db.insertInto("things").values({ id: 1 }).execute();
      const found = (operator) =>
        db.selectFrom("things").select("id").where("whole", operator, []).execute();
      return [await found("in"), await found("not in")];
    });
    expect(results).toEqual([
      [[], [{ id: 1 }]],
      [[], [{ id: 1 }]],
    ]);
  });

  test("on a statement with 40,000 parameters", async () => {
    const rows = fc
      .sample(row, { seed: fuzz.seed, numRuns: 3000 })
      .map((each, i) => ({ ...each, id: i + 1 }));
    const [sqlite, mysql] = await onEach(async (db) => {
      await db.insertInto("things").values(rows).execute();
      const ids = Array.from({ length: 40_000 }, (_, n) => n - 37_000);
      return db.selectFrom("things").selectAll().where("id", "in", ids).orderBy("id").execute();
    });
    expect(sqlite).toHaveLength(2999);
    expect(sqlite.map(levelled)).toEqual(mysql.map(levelled));
  });

  // MySQL itself has no RETURNING.
  (process.env.QFRAME_TEST_MYSQLD ? test.skip : test)(
    "on what an insert and a delete return",
    async () => {
      const [sqlite, mysql] = await onEach(async (db) => [
        await db
          .insertInto("things")
          .values({ id: 1, big: 7 })
          .returning(["id", "big"])
          .executeTakeFirst(),
        await db.deleteFrom("things").returning("id").execute(),
      ]);
      expect(mysql).toEqual([{ id: 1, big: 7 }, [{ id: 1 }]]);
      expect(sqlite).toEqual(mysql);
    },
  );

  const value = async (db, expression) =>
    (await sql`select ${expression} as v from things limit 1`.execute(db)).rows[0]["v"];
  const insert = (db, values) => db.insertInto("things").values(values);
  const iso = "2030-01-02T03:04:05Z";
  const refused = (text) => expect.stringMatching(text);
  test.each([
    ["avg", (db) => value(db, sql`avg(id)`), 1.5, "1.5000"],
    [
      "the id after several rows",
      async (db) =>
        Number((await insert(db, [{ id: null }, { id: null }]).executeTakeFirst()).insertId) -
        (await value(db, sql`max(id)`)),
      0,
      -1,
    ],
    ["concat", (db) => value(db, sql`concat('a', null)`), "a", null],
    ["division", (db) => value(db, sql`7 / 2`), 3, "3.5000"],
    ["||", (db) => value(db, sql`'a' || 'b'`), "ab", 0],
    ["letter case, accents and final spaces", (db) => value(db, sql`${"É"} = ${"e "}`), 0, 1],
    [
      "an ISO time",
      (db) => failureOf(insert(db, { id: 3, moment: iso })),
      "",
      refused("Incorrect datetime"),
    ],
    [
      "text for a number",
      (db) => failureOf(insert(db, { id: 3, whole: "x" })),
      "",
      refused("Incorrect integer"),
    ],
    [
      "returning from an update",
      (db) => failureOf(db.updateTable("things").set({ small: 1 }).returning("id")),
      "",
      refused("syntax"),
    ],
  ])("except as the manual says of %s", async (_, work, ...expected) => {
    const withRows = (db) =>
      insert(db, [{ id: 1 }, { id: 2 }])
        .execute()
        .then(() => work(db));
    expect(await onEach(withRows)).toEqual(expected);
  });
});
