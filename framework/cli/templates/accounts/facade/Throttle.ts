import { createHash } from "node:crypto";
import { constraintOf, type Kysely } from "qframe/database";
import type { Tables } from "./Tables";

/** Counts attempts in the database, so that a limit holds across processes and restarts. */
export class Throttle {
  constructor(private readonly db: Kysely<Tables>) {}

  /** Counts an attempt, unless there have been `limit` of them since the period began. */
  async take(key: string, limit: number, minutes: number): Promise<boolean> {
    const id = idOf(key);
    await this.begin(id, Date.now() + minutes * 60_000);
    // One statement both tests and counts, so requests that come together cannot all slip through.
    const { numUpdatedRows } = await this.db
      .updateTable("throttles")
      .set((eb) => ({ attempts: eb("attempts", "+", 1) }))
      .where("id", "=", id)
      .where("attempts", "<", limit)
      .executeTakeFirstOrThrow();
    return numUpdatedRows > 0;
  }

  /** Takes back one attempt. */
  async giveBack(key: string): Promise<void> {
    await this.db
      .updateTable("throttles")
      .set((eb) => ({ attempts: eb("attempts", "-", 1) }))
      .where("id", "=", idOf(key))
      .where("attempts", ">", 0)
      .execute();
  }

  /** Takes back all attempts. */
  async clear(key: string): Promise<void> {
    await this.db
      .updateTable("throttles")
      .set({ attempts: 0 })
      .where("id", "=", idOf(key))
      .execute();
  }

  /** Begins a period for this key, unless one is running. */
  private async begin(id: string, end: number): Promise<void> {
    const period = { attempts: 0, expires_at: end };
    await this.db
      .updateTable("throttles")
      .set(period)
      .where("id", "=", id)
      .where("expires_at", "<=", Date.now())
      .execute();
    try {
      await this.db
        .insertInto("throttles")
        .values({ id, ...period })
        .execute();
    } catch (error) {
      if (constraintOf(error)?.kind === "unique") return;
      throw error;
    }
    await this.deleteSomeExpired();
  }

  /** Each new row clears away up to two old ones, so the table needs no job to keep it small. */
  private async deleteSomeExpired(): Promise<void> {
    const rows = await this.db
      .selectFrom("throttles")
      .select("id")
      .where("expires_at", "<=", Date.now())
      .limit(2)
      .execute();
    for (const { id } of rows) {
      await this.db
        .deleteFrom("throttles")
        .where("id", "=", id)
        .where("expires_at", "<=", Date.now())
        .execute();
    }
  }
}

function idOf(key: string): string {
  return createHash("sha256").update(key).digest("hex");
}
