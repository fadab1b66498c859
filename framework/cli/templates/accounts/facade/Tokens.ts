import { createHash, randomBytes } from "node:crypto";
import type { Kysely } from "qframe/database";
import type { Tables } from "./Tables";
import { Users, type User } from "./Users";

type Purpose = Tables["user_tokens"]["purpose"];

const hour = 60 * 60 * 1000;
const lifetimes: Record<Purpose, number> = {
  "sign-in": 30 * 24 * hour,
  confirm: 24 * hour,
  reset: hour,
};

/** Sign-ins and mailed links. Only hashes are stored, so a copy of the database opens no account. */
export class Tokens {
  constructor(private readonly db: Kysely<Tables>) {}

  async issue(purpose: Purpose, user: User, recipient = user.email): Promise<string> {
    await this.revokeOld(user, purpose === "confirm" ? purpose : undefined);
    const token = randomBytes(32).toString("hex");
    await this.db
      .insertInto("user_tokens")
      .values({
        hash: hashOf(token),
        user_id: user.id,
        purpose,
        recipient,
        generation: user.generation,
        expires_at: Date.now() + lifetimes[purpose],
      })
      .execute();
    return token;
  }

  /** Whose token this is and where it was sent, if it still works. */
  async find(
    purpose: Purpose,
    token: string | undefined,
  ): Promise<{ user: User; recipient: string } | undefined> {
    if (token === undefined) return undefined;
    const row = await this.db
      .selectFrom("user_tokens")
      .select(["user_id as id", "recipient", "generation"])
      .where("hash", "=", hashOf(token))
      .where("purpose", "=", purpose)
      .where("expires_at", ">", Date.now())
      .executeTakeFirst();
    if (!row) return undefined;
    const user = await new Users(this.db).find({ id: row.id });
    return user?.generation === row.generation ? { user, recipient: row.recipient } : undefined;
  }

  /** Of several requests that revoke one token, only one is told `true`. */
  async revoke(token: string | undefined): Promise<boolean> {
    return token !== undefined && this.delete(hashOf(token));
  }

  /** Deletes the user's tokens that no longer work, and all that have the given purpose. */
  async revokeOld(user: User, purpose?: Purpose): Promise<void> {
    const rows = await this.db
      .selectFrom("user_tokens")
      .select("hash")
      .where("user_id", "=", user.id)
      .where((eb) => {
        const isDead = eb("expires_at", "<=", Date.now()).or("generation", "<", user.generation);
        return purpose ? isDead.or("purpose", "=", purpose) : isDead;
      })
      .execute();
    // On MySQL, two requests that each delete a range of rows can deadlock.
    for (const { hash } of rows) await this.delete(hash);
  }

  private async delete(hash: string): Promise<boolean> {
    const { numDeletedRows } = await this.db
      .deleteFrom("user_tokens")
      .where("hash", "=", hash)
      .executeTakeFirstOrThrow();
    return numDeletedRows > 0;
  }
}

function hashOf(token: string): string {
  return createHash("sha256").update(token).digest("hex");
}
