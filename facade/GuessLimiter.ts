import { constraintOf, type Kysely } from "qframe/database";
import type { Tables } from "./Tables";

const freeGuesses = 5;
const firstWaitMs = 5_000;
const longestWaitMs = 15 * 60_000;
const forgetAfterMs = 24 * 60 * 60_000;

/** Slows guesses at the password. The count is in the database, so all processes share it. */
export class GuessLimiter {
  constructor(private readonly db: Kysely<Tables>) {}

  /**
   * Counts a guess from this address and resolves to 0, or to the seconds that it must wait first.
   * Counting comes before checking, so guesses that are sent together gain nothing.
   */
  async claim(ip: string): Promise<number> {
    const client = clientOf(ip);
    const stale = Date.now() - forgetAfterMs;
    await this.db.deleteFrom("password_guesses").where("next_at", "<", stale).execute();
    for (;;) {
      const { guesses, next_at } = await this.rowOf(client);
      const now = Date.now();
      if (guesses >= freeGuesses && next_at > now) return Math.ceil((next_at - now) / 1000);
      const { numUpdatedRows } = await this.db
        .updateTable("password_guesses")
        .set({ guesses: guesses + 1, next_at: now + waitAfter(guesses + 1) })
        .where("client", "=", client)
        .where("guesses", "=", guesses)
        .executeTakeFirstOrThrow();
      // Otherwise another request was counted in between.
      if (numUpdatedRows > 0) return 0;
    }
  }

  /** Starts afresh, after a right guess. */
  async forget(ip: string): Promise<void> {
    await this.db
      .updateTable("password_guesses")
      .set({ guesses: 0 })
      .where("client", "=", clientOf(ip))
      .execute();
  }

  private async rowOf(client: string): Promise<Tables["password_guesses"]> {
    const query = this.db.selectFrom("password_guesses").selectAll().where("client", "=", client);
    const found = await query.executeTakeFirst();
    if (found) return found;
    const row = { client, guesses: 0, next_at: Date.now() };
    try {
      await this.db.insertInto("password_guesses").values(row).execute();
      return row;
    } catch (error) {
      if (constraintOf(error)?.kind !== "unique") throw error;
      // Another request has added it in between.
      return query.executeTakeFirstOrThrow();
    }
  }
}

function waitAfter(guesses: number): number {
  if (guesses < freeGuesses) return 0;
  return Math.min(firstWaitMs * 2 ** (guesses - freeGuesses), longestWaitMs);
}

/** One IPv6 client has a whole network of addresses, so only their first half counts. */
function clientOf(ip: string): string {
  const client = ip.includes(".") ? ip : ip.replace(/::.*/, "").split(":", 4).join(":");
  return client.toLowerCase().slice(0, 64);
}
