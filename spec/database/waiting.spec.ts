import { setTimeout as sleep } from "node:timers/promises";
import { openDatabase, sql, transaction } from "qframe/database";
import { folderWith } from "../support/app";
import { describeEachEngine } from "../support/mariadb";
import { waitFor } from "../support/programs";
import { add, appWith, lockNotes, migrations, stored } from "./appWith";
import { gate } from "./gate";

const upTo = (length) => Array.from({ length }, (_, n) => n);
const streamOf = (db) => db.selectFrom("notes").select("n").orderBy("n").stream();
const fill = (db, count) =>
  db
    .insertInto("notes")
    .values(upTo(count).map((n) => ({ n })))
    .execute();

describeEachEngine("waiting", (engine) => {
  let dsn, app, db;
  beforeEach(async () => {
    dsn = await engine.createDatabase();
    app = await appWith(engine.server ? `${dsn}?connectionLimit=2` : dsn);
    db = app.db;
  });
  afterEach(() => app.controller.close());

  test("is not needed behind streams, which keep the rows of their start", async () => {
    await fill(db, 100);
    const streams = [streamOf(db), streamOf(db)];
    for (const stream of streams) await stream.next();
    await add(db, 100);
    expect(await stored(db)).toEqual(upTo(101));
    const rest = [];
    for await (const { n } of streams[0]) rest.push(n);
    await streams[1].return();
    expect(rest).toEqual(upTo(100).slice(1));
  });

  test("is not needed inside a stream's loop", async () => {
    await fill(db, 3);
    for await (const { n } of streamOf(db)) await transaction(db, () => add(db, n + 3));
    expect(await stored(db)).toEqual(upTo(6));
  });

  test("is not left behind by streams that were given up", async () => {
    await fill(db, 5000);
    for (let round = 0; round < 5; round++) for await (const row of streamOf(db)) if (row) break;
    expect((await streamOf(db).next()).value).toEqual({ n: 0 });
  });

  test("of a writer for its lock holds up no read", async () => {
    const unlock = await lockNotes(dsn);
    const writing = add(db, 1);
    expect((await app.run(() => stored(db))).text).toBe('{"result":[]}');
    await unlock();
    await writing;
    expect(await stored(db)).toEqual([1]);
  });

  test("for a lock ends after lockWaitMs, with the engine's error", async () => {
    const impatient = await openDatabase(dsn, { lockWaitMs: 200 });
    const unlock = await lockNotes(dsn);
    const writes = [add(impatient, 1), transaction(impatient, () => add(impatient, 2))];
    const codes = await Promise.all(writes.map((write) => write.catch((error) => error.code)));
    await unlock();
    await impatient.destroy();
    expect(codes).toEqual(Array(2).fill(engine.server ? "ER_LOCK_WAIT_TIMEOUT" : "SQLITE_BUSY"));
    await expect(openDatabase(dsn, { lockWaitMs: "5s" } as never)).rejects.toThrow(
      "positive integer",
    );
  }, 25_000);

  /** Takes every connection, until the function that it resolves to is called. */
  async function takeAll() {
    const held = await Promise.all(
      upTo(engine.server ? 2 : 1).map(() => db.startTransaction().execute()),
    );
    return () => Promise.all(held.map((each) => each.rollback().execute()));
  }

  test("in a queue that is long and slow ends for new requests with a 503, until it is short again", async () => {
    const halfway = gate();
    const begun = app.run(async () => {
      await transaction(db, () => add(db, 100));
      await halfway.promise;
      await add(db, 101);
    });
    await waitFor("the first write", async () => (await stored(db)).length > 0);
    const giveBack = await takeAll();
    let arrived = 0;
    const burst = upTo(40).map((n) => app.run(() => (arrived++, add(db, n))));
    await waitFor("the burst", () => arrived === 40);
    await sleep(450);

    const wrap = (cause) => Promise.reject(new Error("Cannot add", { cause }));
    const ownPage = (request) => add(db, 52).catch(() => request.setHttpStatus(500));
    for (const work of [() => add(db, 50), () => add(db, 51).catch(wrap), ownPage]) {
      const { status, headers } = await app.run(work);
      expect([status, headers.get("retry-after")]).toEqual([503, "1"]);
    }
    const outside = add(db, 102);
    halfway.resolve();
    await sleep(10);
    await giveBack();
    const answers = await Promise.all([...burst, begun]);
    await outside;
    expect((await app.run(() => add(db, 103))).status).toBe(200);
    // On a loaded machine, the end of the burst may itself have come too late.
    const accepted = upTo(40).filter((n) => answers[n].status === 200);
    expect(accepted.length).toBeGreaterThanOrEqual(16);
    expect(await stored(db)).toEqual([...accepted, 100, 101, 102, 103]);
    expect(app.logs).toContainEqual(
      expect.objectContaining({ message: expect.stringContaining("overloaded") }),
    );
  });

  test("of many statements of one request is no overload", async () => {
    const giveBack = await takeAll();
    const many = app.run(() => Promise.all(upTo(100).map((n) => add(db, n))).then(() => 0));
    await sleep(450);
    const next = app.run(() => add(db, 100).then(() => 0));
    await sleep(10);
    await giveBack();
    expect([(await many).status, (await next).status]).toEqual([200, 200]);
  });

  test("ends with an error when the database is closed", async () => {
    await takeAll();
    const outcome = add(db, 1).catch((error) => error.message);
    await db.destroy();
    expect(await outcome).toContain("closed");
    await expect(stored(db)).rejects.toThrow("closed");
  });
});

describe("on SQLite's one connection", () => {
  test("a database in memory answers inside a stream's loop", async () => {
    const db = await openDatabase("sqlite::memory:", { migrations });
    await fill(db, 2);
    for await (const { n } of streamOf(db)) await add(db, n + 2);
    expect(await stored(db)).toEqual(upTo(4));
    await db.destroy();
  });

  test("a temporary table is found by a stream, and by a read during a transaction", async () => {
    const db = await openDatabase(`sqlite:${folderWith()}/x.db`);
    await sql`create temp table notes as select 1 as n`.execute(db);
    const [, read] = await Promise.all([transaction(db, () => sleep(5)), stored(db)]);
    expect([read, (await streamOf(db).next()).value]).toEqual([[1], { n: 1 }]);
    await db.destroy();
  });
});
