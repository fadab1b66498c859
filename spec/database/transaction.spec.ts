import { setImmediate as nextTurn } from "node:timers/promises";
import { CamelCasePlugin, openDatabase, sql, transaction } from "qframe/database";
import { describeEachEngine } from "../support/mariadb";
import { gate } from "./gate";

const migrations = {
  "001_notes": { up: (db) => sql`create table notes (n integer primary key)`.execute(db) },
};

const fail = () => Promise.reject(new Error("no"));

describeEachEngine("transaction", (engine) => {
  let db, dsn;
  beforeEach(async () => {
    dsn = await engine.createDatabase();
    db = await openDatabase(dsn, { migrations });
  });
  afterEach(() => db.destroy());

  const add = (n, target = db) => target.insertInto("notes").values({ n }).execute();
  const notes = (target = db) => target.selectFrom("notes").select("n").orderBy("n");
  const stored = async (target = db) => (await notes(target).execute()).map(({ n }) => n);

  test("commits the queries on db, which nobody outside sees before", async () => {
    const added = gate();
    const outside = added.promise.then(() => stored());
    const result = await transaction(db, async () => {
      await Promise.all([add(1), add(2)]);
      added.resolve();
      return { inside: await stored(), outside: await outside };
    });
    expect(result).toEqual({ inside: [1, 2], outside: [] });
    expect(await stored()).toEqual([1, 2]);
  });

  test("rolls back at a throw, whichever way the queries were made", async () => {
    const work = async () => {
      await add(1);
      await add(2, db.withPlugin(new CamelCasePlugin()));
      await sql`insert into notes values (3)`.execute(db);
      await db.connection().execute((connection) => add(4, connection));
      await db.transaction().execute((inside) => add(5, inside));
      void add(6);
      await fail();
    };
    await expect(transaction(db, work)).rejects.toThrow("no");
    expect(await stored()).toEqual([]);
  });

  test("rolls back what keep refuses, and still gives the result", async () => {
    const attempt = (n) =>
      transaction(
        db,
        () => add(n).then(() => n),
        (result) => result > 1,
      );
    expect([await attempt(1), await attempt(2)]).toEqual([1, 2]);
    expect(await stored()).toEqual([2]);
  });

  test("nested is a savepoint, and so is db.transaction()", async () => {
    await transaction(db, async () => {
      await add(1);
      await transaction(db, () => add(2).then(fail)).catch(() => {});
      await transaction(
        db,
        () => add(3),
        () => false,
      );
      await db
        .transaction()
        .execute((inside) =>
          add(4, inside)
            .then(() => add(5))
            .then(fail),
        )
        .catch(() => {});
      await transaction(db, async () => {
        await add(6);
        await transaction(db, () => add(7).then(fail)).catch(() => {});
      });
      const controlled = await db.startTransaction().execute();
      await add(8, controlled);
      await controlled.rollback().execute();
    });
    expect(await stored()).toEqual([1, 6]);
  });

  test("lets sibling savepoints and writes take turns, so that a failure undoes only its own", async () => {
    const sibling = (n) =>
      transaction(db, async () => {
        await add(n);
        await nextTurn();
        await add(n + 1);
        if (n === 10 || n === 30) await fail();
      });
    await transaction(db, () =>
      Promise.allSettled([sibling(10), add(1), sibling(20), sibling(30), add(2)]),
    );
    expect(await stored()).toEqual([1, 2, 20, 21]);
  });

  test("lets a savepoint wait for a read that was begun beside it", async () => {
    await transaction(db, async () => {
      const shared = nextTurn().then(() => stored());
      await transaction(db, async () => add((await shared).length + 1));
    });
    expect(await stored()).toEqual([1]);
  });

  test("leaves out a query that begins after its work has ended", async () => {
    const ended = gate();
    let late;
    await transaction(
      db,
      () => void (late = ended.promise.then(() => add(1))),
      () => false,
    );
    ended.resolve();
    await late;
    expect(await stored()).toEqual([1]);
  });

  test("goes on after a broken constraint that was caught", async () => {
    await transaction(db, async () => {
      await add(1);
      await add(1).catch(() => add(2));
    });
    expect(await stored()).toEqual([1, 2]);
  });

  test("keeps concurrent ones apart", async () => {
    const numbers = Array.from({ length: 30 }, (_, n) => n);
    const attempt = (n) =>
      transaction(
        db,
        () => nextTurn().then(() => add(n)),
        () => n % 2 === 0,
      );
    await Promise.all(numbers.map(attempt));
    expect(await stored()).toEqual(numbers.filter((n) => n % 2 === 0));
  });

  test("does not take in another database", async () => {
    const other = await openDatabase(await engine.createDatabase(), { migrations });
    const work = () => transaction(other, () => Promise.all([add(1), add(2, other)])).then(fail);
    await expect(transaction(db, work)).rejects.toThrow("no");
    expect([await stored(), await stored(other)]).toEqual([[], [2]]);
    await other.destroy();
  });

  test("on what db.transaction() hands out is a savepoint", async () => {
    await db.transaction().execute(async (inside) => {
      await add(1, inside);
      await transaction(inside, () => add(2, inside).then(fail)).catch(() => {});
      await transaction(inside, () => add(3, inside));
    });
    expect(await stored()).toEqual([1, 3]);
  });

  test("on what db.startTransaction() gives is a savepoint", async () => {
    const controlled = await db.startTransaction().execute();
    await transaction(controlled, () => add(1, controlled).then(fail)).catch(() => {});
    await transaction(controlled, () => add(2, controlled).then(() => add(3)));
    await controlled.commit().execute();
    expect(await stored()).toEqual([2, 3]);
  });

  test("on what db.transaction() hands out goes on while a write beside it waits", async () => {
    await db.transaction().execute(async (inside) => {
      const begun = gate();
      const work = async () => {
        begun.resolve();
        await nextTurn();
        await add(1, inside);
      };
      await Promise.all([
        transaction(inside, work, () => false),
        begun.promise.then(() => add(2, inside)),
      ]);
    });
    expect(await stored()).toEqual([2]);
  });

  test("on a connection begins after the writes that were sent before it", async () => {
    await db.connection().execute((held) => {
      const writes = [1, 2, 3, 4].map((n) => add(n, held));
      const undone = held.transaction().execute((inside) => add(5, inside).then(fail));
      return Promise.allSettled([...writes, undone]);
    });
    expect(await stored()).toEqual([1, 2, 3, 4]);
  });

  describe("with a long stream", () => {
    const manyRows = () =>
      db
        .selectFrom(["notes as a", "notes as b"])
        .select(sql.val("x".repeat(200)).as("text"))
        .stream();
    beforeEach(() =>
      db
        .insertInto("notes")
        .values(Array.from({ length: 100 }, (_, n) => ({ n })))
        .execute(),
    );

    test("goes on when its reader leaves early", async () => {
      await transaction(db, async () => {
        for await (const row of manyRows()) if (row) break;
        await add(100);
      });
      expect(await stored()).toHaveLength(101);
    });

    test("fails when the database is closed meanwhile", async () => {
      const outcome = transaction(db, async () => {
        const rows = manyRows();
        await rows.next();
        await db.destroy();
        await add(100);
      });
      await expect(outcome).rejects.toThrow(/closed|aborted/);
    });
  });

  test("allows queries inside a stream's loop, as db.transaction() does", async () => {
    await Promise.all([1, 2, 3].map((n) => add(n)));
    const copy = async (target, by) => {
      for await (const { n } of notes(target).where("n", "<", 10).stream())
        await add(n + by, target);
    };
    await transaction(db, () => copy(db, 10));
    await db.transaction().execute((inside) => copy(inside, 20));
    expect(await stored()).toEqual([1, 2, 3, 11, 12, 13, 21, 22, 23]);
  });

  test("stores nothing more once the database has rolled it back, though its work goes on", async () => {
    const other = await openDatabase(dsn);
    await Promise.all([add(100), add(200)]);
    const lock = (target, n) => sql`select n from notes where n = ${n} for update`.execute(target);
    let rival;
    async function provokeRollback() {
      if (engine.name === "sqlite")
        return sql`insert or rollback into notes values (100)`.execute(db);
      await lock(db, 100);
      const locked = gate();
      // Of two in a deadlock, the server gives up the one that has written less.
      const work = async () => {
        for (let n = 300; n < 310; n++) await add(n, other);
        await lock(other, 200).then(locked.resolve);
        await lock(other, 100);
      };
      rival = transaction(other, work, () => false);
      await locked.promise;
      await lock(db, 200);
    }
    const outcome = transaction(db, async () => {
      await add(1);
      await expect(provokeRollback()).rejects.toThrow(/UNIQUE|Deadlock/);
      await expect(add(2)).rejects.toThrow("aborted");
    });
    await expect(outcome).rejects.toThrow("aborted");
    await rival;
    await other.destroy();
    await transaction(db, () => add(3));
    expect(await stored()).toEqual([3, 100, 200]);
  });

  test("keeps Kysely's own savepoints working", async () => {
    const controlled = await db.startTransaction().execute();
    await add(1, controlled);
    const marked = await controlled.savepoint("my mark").execute();
    await add(2, marked);
    await marked.rollbackToSavepoint("my mark").execute();
    await marked.releaseSavepoint("my mark").execute();
    await controlled.commit().execute();
    expect(await stored()).toEqual([1]);
  });

  if (engine.name === "sqlite") {
    test("is named at once when db is used inside db.transaction()", async () => {
      for (const use of [
        stored,
        () => add(2),
        () => notes().stream().next(),
        () => transaction(db, stored),
      ]) {
        const outcome = db.transaction().execute((inside) => add(1, inside).then(() => use()));
        await expect(outcome).rejects.toMatchObject({
          code: "QF_TRANSACTION",
          message: expect.stringContaining("transaction(db, work)"),
        });
      }
      await add(3);
      expect(await stored()).toEqual([3]);
    });
  } else {
    test("is not what db.transaction() is: db runs outside that, also with the pool full", async () => {
      const numbers = Array.from({ length: 25 }, (_, n) => n);
      const attempt = (n) =>
        db.transaction().execute((inside) =>
          add(n + 100, inside)
            .then(() => add(n))
            .then(fail),
        );
      await Promise.allSettled(numbers.map(attempt));
      expect(await stored()).toEqual(numbers);
    });
  }
});

test("transaction refuses what is no database", async () => {
  await expect(transaction({} as never, () => 1)).rejects.toMatchObject({ code: "QF_TRANSACTION" });
});
