import { constraintOf, openDatabase, sql, transaction } from "qframe/database";
import { describeEachEngine } from "../support/mariadb";

describeEachEngine("constraintOf", (engine) => {
  let db;
  const run = (statement) => sql.raw(statement).execute(db);
  beforeAll(async () => {
    db = await openDatabase(await engine.createDatabase());
    for (const statement of [
      "create table teams (id integer primary key, name varchar(40) unique)",
      `create table people (
        id integer primary key, email varchar(40) not null, team integer, seat integer,
        age integer check (age >= 0), constraint one_a_seat unique (team, seat),
        foreign key (team) references teams (id) on delete restrict)`,
      "create unique index name on people (email)",
      "insert into teams values (1, 'x'' for key ''PRIMARY')",
      "insert into people values (1, 'a', 1, 1, 1), (2, 'b', 1, 2, 1)",
    ])
      await run(statement);
  });
  afterAll(() => db.destroy());

  const foreignKey = engine.name === "mysql" ? ["team"] : [];
  test.each([
    ["insert into people (id, email) values (1, 'c')", "unique", ["id"]],
    ["insert into `people` (id, email) values (3, 'a')", "unique", ["email"]],
    ["update people set seat = 1 where id = 2", "unique", ["team", "seat"]],
    ["insert into teams values (2, 'x'' for key ''PRIMARY')", "unique", ["name"]],
    ["insert into people (id, email) values (3, null)", "not-null", ["email"]],
    ["insert into people (id) values (3)", "not-null", ["email"]],
    ["update people set email = null where id = 1", "not-null", ["email"]],
    ["update people set age = -1", "check", []],
    ["update people set team = 9 where id = 1", "foreign-key", foreignKey],
    ["delete from teams", "foreign-key", foreignKey],
  ])("of %s is %s", async (statement, kind, columns) => {
    for (const attempt of [() => run(statement), () => transaction(db, () => run(statement))]) {
      const error = await attempt().catch((thrown) => thrown);
      expect(constraintOf(error)).toEqual({ kind, columns });
      expect(error.code).toMatch(/^(ER_|SQLITE_CONSTRAINT)/);
    }
  });

  test("of anything else is undefined", async () => {
    const syntax = await run("nonsense").catch((thrown) => thrown);
    const others = [
      syntax,
      new Error("UNIQUE constraint failed: a.b"),
      { errno: 1062 },
      "x",
      null,
      undefined,
    ];
    expect(others.map(constraintOf)).toEqual(others.map(() => undefined));
  });
});
