import { openDatabase, type Kysely } from "qframe/database";
import { GuessLimiter } from "../../facade/GuessLimiter";
import type { Tables } from "../../facade/Tables";
import { migrations } from "../../migrations";
import { describeEachEngine } from "../support/mariadb";

describeEachEngine("GuessLimiter", (engine) => {
  const ip = "192.0.2.1";
  let dbs: Kysely<Tables>[];
  let limiter: GuessLimiter;
  let now: number;

  /** How many of 30 guesses, sent together through two connections, are let through. */
  async function burst(addressOf = (_n: number) => ip) {
    const claims = Array.from({ length: 30 }, (_, n) =>
      new GuessLimiter(dbs[n % 2]!).claim(addressOf(n)),
    );
    return (await Promise.all(claims)).filter((wait) => wait === 0).length;
  }

  beforeEach(async () => {
    const dsn = await engine.createDatabase();
    dbs = [await openDatabase(dsn, { migrations }), await openDatabase(dsn)];
    limiter = new GuessLimiter(dbs[0]!);
    now = Date.now();
    jest.spyOn(Date, "now").mockImplementation(() => now);
  });
  afterEach(async () => {
    jest.restoreAllMocks();
    await Promise.all(dbs.map((db) => db.destroy()));
  });

  test("lets five guesses through, then one after each wait, which doubles to 15 minutes", async () => {
    expect(await burst()).toBe(5);
    for (const seconds of [5, 10, 20, 40, 80, 160, 320, 640, 900, 900]) {
      expect(await limiter.claim(ip)).toBe(seconds);
      now += seconds * 1000;
      expect(await burst()).toBe(1);
    }
  });

  test("counts each address alone, but an IPv6 network as one", async () => {
    await burst();
    expect(await limiter.claim("192.0.2.2")).toBe(0);
    expect(await burst((n) => `2001:db8:1:2:${n}::1`)).toBe(5);
    expect(await limiter.claim("2001:db8:1:3::1")).toBe(0);
  });

  test("starts afresh after a right guess, and after a quiet day", async () => {
    await burst();
    await limiter.forget(ip);
    expect(await burst()).toBe(5);
    now += 25 * 60 * 60_000;
    expect(await burst()).toBe(5);
  });
});
