import { once } from "node:events";
import { request as httpRequest } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { openDatabase, sql, transaction } from "qframe/database";
import { startClock, stopClock } from "../support/clock";
import { describeEachEngine } from "../support/mariadb";
import { waitFor } from "../support/programs";
import { add, appWith, lockNotes, stored } from "./appWith";
import { gate } from "./gate";

const commandMs = 1000;
const statuses = async (requests) => (await Promise.all(requests)).map(({ status }) => status);

// What must be done in time is done with the clock stopped. These two let the time run out.
const deadlineOf = (request) => (startClock(), once(request.signal, "abort"));
function holdEventLoop() {
  startClock();
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, commandMs + 20);
}

describeEachEngine("a request's deadline", (engine) => {
  let dsn, app, db;
  async function start(limitMs = commandMs) {
    dsn = await engine.createDatabase();
    app = await appWith(engine.server ? `${dsn}?connectionLimit=2` : dsn, limitMs);
    db = app.db;
  }
  afterEach(() => (engine.server?.thaw(), app.controller.close()));

  /** SQLite's lock is held elsewhere, or MySQL's pool is full. */
  async function block() {
    if (!engine.server) return lockNotes(dsn);
    const held = await Promise.all([1, 2].map(() => db.startTransaction().execute()));
    return () => Promise.all(held.map((each) => each.rollback().execute()));
  }

  test("drops the writes that are still waiting", async () => {
    await start();
    const unblock = await block();
    const requests = [
      app.run(() => add(db, 1)),
      app.run(() => add(db, 2)),
      app.run(() => transaction(db, () => add(db, 3))),
    ];
    expect(await statuses(requests)).toEqual([503, 503, 503]);
    await unblock();
    await add(db, 4);
    expect([await stored(db), app.unknown()]).toEqual([[4], []]);
  });

  test("stops a later statement, and the log says that an earlier one was stored", async () => {
    await start();
    stopClock();
    let late;
    const { status } = await app.run(async (request) => {
      await add(db, 1);
      await (late = deadlineOf(request).then(() => add(db, 2)));
    });
    await expect(late).rejects.toMatchObject({ code: "QF_DEADLINE" });
    expect([status, await stored(db)]).toEqual([503, [1]]);
    expect(app.logs).toContainEqual(expect.objectContaining({ outcome: "stored" }));
  });

  test("counts for good though the event loop was held, and its timer has not fired", async () => {
    await start();
    stopClock();
    const answered = gate();
    let late;
    const { status } = await app.run(async () => {
      await add(db, 1);
      late = answered.promise.then(() => add(db, 3));
      holdEventLoop();
      await add(db, 2);
    });
    answered.resolve();
    await expect(late).rejects.toMatchObject({ code: "QF_DEADLINE" });
    expect([status, await stored(db)]).toEqual([503, [1]]);
    expect(app.logs).toContainEqual(expect.objectContaining({ outcome: "stored" }));
  });

  test.each([
    ["db", (work) => work(db)],
    ["a connection", (work) => db.connection().execute(work)],
  ])("rolls back a transaction that plain SQL began on %s", async (_, on) => {
    await start();
    stopClock();
    const work = async (target) => {
      await sql`begin`.execute(target);
      await add(target, 1);
      holdEventLoop();
      await sql`commit`.execute(target);
    };
    expect((await app.run(() => on(work))).status).toBe(503);
    // This waits for the first write's lock, or is a duplicate of it, unless that is undone.
    await add(db, 1);
    await add(db, 2);
    const other = await openDatabase(dsn);
    expect(await stored(other).finally(() => other.destroy())).toEqual([1, 2]);
  });

  test("rolls back an open transaction of any kind, and frees its connection and locks", async () => {
    await start();
    const ended = gate();
    const stuck = () => ended.promise;
    const requests = [
      app.run(() => transaction(db, () => add(db, 1).then(stuck))),
      app.run(() => db.transaction().execute((inside) => add(inside, 2).then(stuck))),
      app.run(async () => add(await db.startTransaction().execute(), 3).then(stuck)),
    ];
    expect(await statuses(requests)).toEqual([503, 503, 503]);
    expect(await stored(db)).toEqual([]);
    await Promise.all([1, 2, 3].map((n) => add(db, n)));
    expect(await stored(db)).toEqual([1, 2, 3]);
    // Otherwise closing the app would wait for the commands until limits.shutdownMs.
    ended.resolve();
  });

  test("also ends a transaction that a request forgot, though it was answered in time", async () => {
    await start();
    stopClock();
    let forgotten;
    await app.run(async () => add((forgotten = await db.startTransaction().execute()), 1));
    startClock();
    await add(db, 1);
    await expect(forgotten.commit().execute()).rejects.toThrow("left open");
    expect(app.logs).toContainEqual(
      expect.objectContaining({ message: expect.stringContaining("left open") }),
    );
  });

  test("does not let a transaction commit after it", async () => {
    await start();
    stopClock();
    let outcome;
    await app.run(
      (request) => (outcome = transaction(db, () => add(db, 1).then(() => deadlineOf(request)))),
    );
    await expect(outcome).rejects.toMatchObject({ code: "QF_DEADLINE" });
    expect(await stored(db)).toEqual([]);
  });

  test("does not hold for work that goes on after the response, or outside any request", async () => {
    await start();
    let later;
    const unblock = await block();
    await app.run(() => void (later = add(db, 1).then(() => add(db, 2))));
    const outside = add(db, 3);
    await sleep(commandMs + 100);
    await unblock();
    await Promise.all([later, outside]);
    expect(await stored(db)).toEqual([1, 2, 3]);
  });

  test("is not brought on by a client that leaves", async () => {
    await start(60_000);
    const { url } = await app.controller.listen({ port: 0, host: "127.0.0.1" });
    const arrived = gate();
    const path = app.pathOf((request) =>
      transaction(db, async () => {
        await add(db, 1);
        arrived.resolve();
        await once(request.signal, "abort");
        await add(db, 2);
      }),
    );
    const client = httpRequest(url + path, { method: "POST" })
      .on("error", () => {})
      .end();
    await arrived.promise;
    client.destroy();
    expect(await waitFor("the write", async () => (await stored(db)).join())).toBe("1,2");
  });

  if (!engine.server) return;
  const { server } = engine;

  test("on a frozen server lets only the writes land that are logged as unknown", async () => {
    await start();
    await Promise.all([stored(db), stored(db)]);
    const ids = new Map();
    const requests = Array.from({ length: 200 }, (_, n) =>
      app.run((request) => {
        server.freeze();
        request.log.info({ n }, "Adding");
        return add(db, n);
      }),
    );
    expect(new Set(await statuses(requests))).toEqual(new Set([503]));
    server.thaw();
    await add(db, -1);
    for (const { requestId, n } of app.logs) if (n !== undefined) ids.set(requestId, n);
    const unknown = app.unknown().map(({ requestId }) => ids.get(requestId));
    expect(unknown.length).toBeLessThanOrEqual(2);
    expect((await stored(db)).filter((n) => !unknown.includes(n))).toEqual([-1]);
  });

  test("logs a write that was sent as unknown, and stops it on the server", async () => {
    await start();
    const unlock = await lockNotes(dsn);
    const inserts = "select id from information_schema.processlist where info like 'insert%'";
    stopClock();
    const request = app.run(() => add(db, 77));
    await waitFor("the insert", async () => (await server.admin(inserts)).length > 0);
    startClock();
    expect((await request).status).toBe(503);
    expect(app.unknown()).toMatchObject([
      { sql: "insert into `notes` (`n`) values (?)", requestId: expect.any(String) },
    ]);
    await waitFor("the insert to end", async () => (await server.admin(inserts)).length === 0);
    await unlock();
    expect(await stored(db)).toEqual([]);
  });

  test("is not needed to log a write whose server was killed", async () => {
    await start(60_000);
    const request = app.run(() => sql`insert into notes values (sleep(50))`.execute(db));
    const sleepers = "select id from information_schema.processlist where state = 'User sleep'";
    await waitFor("the insert", async () => (await server.admin(sleepers)).length > 0);
    await server.kill();
    expect([(await request).status, app.unknown().length]).toEqual([500, 1]);
    await server.start();
    expect((await app.run(() => stored(db))).text).toBe('{"result":[]}');
  });
});
