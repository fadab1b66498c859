import { tracingChannel } from "node:diagnostics_channel";
import { inspect } from "node:util";
import { sql, transaction } from "qframe/database";
import { describeEachEngine } from "../support/mariadb";
import { waitFor } from "../support/programs";
import { add, appWith, stored } from "./appWith";

describeEachEngine("a query", (engine) => {
  let app, db;
  beforeEach(async () => void ({ db } = app = await appWith(await engine.createDatabase())));
  afterEach(() => app.controller.close());

  test("that is slow is logged with its SQL and request, and without its values", async () => {
    let rounds = 200_000;
    const work = () =>
      engine.server
        ? sql`sleep(0.6)`
        : sql`(with recursive c(i) as (select 1 union all select i + 1 from c where i < ${(rounds *= 2)}) select count(*) from c)`;
    const slow = () => app.logs.find(({ message }) => message === "A query was slow");
    await waitFor("a slow query", async () => {
      await app.run(() =>
        sql`select ${"hunter1"} as a, 'hunter''2' as b, ${work()} as c`.execute(db),
      );
      return slow();
    });
    expect(slow()).toMatchObject({
      level: "warn",
      requestId: expect.any(String),
      sql: expect.stringMatching(/^select \? as a, \? as b/),
      ms: expect.any(Number),
    });
    expect(inspect(app.logs)).not.toContain("hunter");
  });

  test("is traced on qframe.query, without its values and rows", async () => {
    const contexts = [];
    const events = [];
    const listeners = {
      start: (context) => void contexts.push(context),
      asyncEnd: ({ sql, error }) =>
        void events.push(`${error ? "failed " : ""}${sql.split(" ")[0]}`),
    };
    const channel = tracingChannel("qframe.query");
    channel.subscribe(listeners as never);
    try {
      await transaction(db, () => add(db, 4711));
      expect(await stored(db)).toEqual([4711]);
      for await (const row of db.selectFrom("notes").selectAll().stream())
        expect(row).toEqual({ n: 4711 });
      await expect(sql`nonsense`.execute(db)).rejects.toThrow("syntax");
    } finally {
      channel.unsubscribe(listeners as never);
    }
    expect(events).toEqual(["begin", "insert", "commit", "select", "select", "failed nonsense"]);
    expect(contexts[1]).toMatchObject({
      engine: engine.name,
      sql: expect.stringMatching(/notes.* values \(\?\)$/),
    });
    expect(inspect(contexts, { depth: 9 })).not.toContain("4711");
  });
});
