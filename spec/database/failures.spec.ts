import { once } from "node:events";
import { connect, createServer } from "node:net";
import { openDatabase, sql } from "qframe/database";
import { describeEachEngine, describeWithMariaDb } from "../support/mariadb";
import { waitFor } from "../support/programs";

const migrations = {
  "001_notes": { up: (db) => sql`create table notes (n integer, body text)`.execute(db) },
};

let db;
afterEach(() => db.destroy());

const add = (n, body = "", target = db) => target.insertInto("notes").values({ n, body }).execute();
const stored = async () =>
  (await db.selectFrom("notes").select("n").orderBy("n").execute()).map(({ n }) => n);

describeWithMariaDb("a lost connection", (server) => {
  test("gives errors while the server is down, then recovers, and repeats no write", async () => {
    db = await openDatabase(await server.createDatabase(), { migrations });
    await Promise.all([add(1), add(2), add(3)]);
    await server.stop();
    for (let n = 10; n < 25; n++) await expect(add(n)).rejects.toThrow();
    await server.start();
    await Promise.all([add(4), add(5), add(6)]);
    expect(await stored()).toEqual([1, 2, 3, 4, 5, 6]);
  });

  test("after the server ran a write is an error, and the write is not sent again", async () => {
    const dsn = await server.createDatabase();
    const relay = createServer((client) => {
      const upstream = connect(server.port, "127.0.0.1");
      let cut = false;
      client.on("data", (data) => ((cut = data.includes("unanswered")), upstream.write(data)));
      upstream.on("data", (data) => (cut ? client.destroy() : client.write(data)));
      client.on("close", () => upstream.destroy()).on("error", () => {});
      upstream.on("close", () => client.destroy()).on("error", () => {});
    });
    await once(relay.listen(0, "127.0.0.1").unref(), "listening");
    db = await openDatabase(dsn.replace(`:${server.port}/`, `:${relay.address().port}/`), {
      migrations,
    });
    await expect(add(1, "unanswered")).rejects.toMatchObject({ fatal: true });
    expect(await stored()).toEqual([1]);
    relay.close();
  });

  test("in a transaction stores none of it, also if the server is back in time", async () => {
    db = await openDatabase(await server.createDatabase(), { migrations });
    const transaction = db.transaction().execute(async (inside) => {
      await add(1, "", inside);
      await server.restart();
      await add(2, "", inside);
    });
    await expect(transaction).rejects.toThrow(/closed|lost/i);
    expect(await stored()).toEqual([]);
  });

  test("amid a stream is an error, not a shorter result", async () => {
    db = await openDatabase(await server.createDatabase(), { migrations });
    await add(1);
    const slow = db.selectFrom("notes").select(sql`sleep(50)`.as("n"));
    const outcome = slow
      .stream()
      .next()
      .catch((error) => error);
    const sleepers = "select id from information_schema.processlist where state = 'User sleep'";
    await waitFor("the query to start", async () => (await server.admin(sleepers)).length > 0);
    await server.kill();
    await server.start();
    expect(await outcome).toMatchObject({ fatal: true });
    expect(await stored()).toEqual([1]);
  });

  test("that the server closed for being idle is replaced before the next query", async () => {
    const dsn = await server.createDatabase();
    db = await openDatabase(`${dsn}?connectionLimit=1`, { migrations });
    await add(1);
    await sql`set wait_timeout = 1`.execute(db);
    const sessions = "select id from information_schema.processlist where user = ?";
    await waitFor("the server to hang up", async () => {
      return (await server.admin(sessions, [new URL(dsn).username])).length === 0;
    });
    await add(2);
    expect(await stored()).toEqual([1, 2]);
  });
});

describeEachEngine(
  "a full database",
  (engine) => {
    test("refuses a write, in a transaction too, and keeps what it acknowledged", async () => {
      db = await openDatabase(await engine.createDatabase(), { migrations });
      if (engine.name === "sqlite") await sql`pragma max_page_count = 100`.execute(db);
      const body = "x".repeat(60_000);
      const acknowledged = [];
      const fill = async () => {
        for (let n = 0; n < 1_000; n++) await add(n, body).then(() => acknowledged.push(n));
      };
      await expect(fill()).rejects.toThrow("is full");
      const transaction = db.transaction().execute(async (inside) => {
        for (let n = 0; n < 1_000; n++) await add(-1, body, inside);
      });
      await expect(transaction).rejects.toThrow("is full");
      expect(acknowledged).toContain(0);
      expect(await stored()).toEqual(acknowledged);
    });
  },
  ["--innodb-file-per-table=0", "--innodb-data-file-path=ibdata1:12M"],
);
