import { constraintOf, type Kysely } from "qframe/database";
import { hashPassword, isOutdated, isPassword } from "./passwords";
import type { Tables } from "./Tables";

/** A user as commands and views get one. The hash of the password never leaves this file. */
export interface User {
  id: number;
  email: string;
  confirmed: boolean;
  admin: boolean;
  generation: number;
}

/** The accounts. Every address that is passed in must be in lower case. */
export class Users {
  constructor(private readonly db: Kysely<Tables>) {}

  async find(by: { id: number } | { email: string }): Promise<User | undefined> {
    const row = await this.db
      .selectFrom("users")
      .select(["id", "email", "confirmed", "admin", "generation"])
      .where((eb) => eb.and(by))
      .executeTakeFirst();
    return row && { ...row, confirmed: row.confirmed === 1, admin: row.admin === 1 };
  }

  /** Resolves to nothing if the address has an account already. */
  async add(email: string, password: string): Promise<User | undefined> {
    const values = { email, password_hash: await hashPassword(password) };
    try {
      await this.db.insertInto("users").values(values).execute();
    } catch (error) {
      if (constraintOf(error)?.kind === "unique") return undefined;
      throw error;
    }
    return this.find({ email });
  }

  async authenticate(email: string, password: string): Promise<User | undefined> {
    const row = await this.db
      .selectFrom("users")
      .select(["id", "generation", "password_hash as hash"])
      .where("email", "=", email)
      .executeTakeFirst();
    if (!(await isPassword(password, row?.hash)) || !row) return undefined;
    if (isOutdated(row.hash)) {
      await this.db
        .updateTable("users")
        .set({ password_hash: await hashPassword(password) })
        .where("id", "=", row.id)
        .where("generation", "=", row.generation)
        .execute();
    }
    // Hashing is slow, and the password may have been changed meanwhile.
    const user = await this.find({ id: row.id });
    return user?.generation === row.generation ? user : undefined;
  }

  /**
   * Starts a new generation, which ends all of the user's sign-ins and links. Resolves to nothing
   * if another request has changed the password or the address since `user` was read.
   */
  async setPassword(user: User, password: string): Promise<User | undefined> {
    const generation = user.generation + 1;
    const { numUpdatedRows } = await this.db
      .updateTable("users")
      .set({ password_hash: await hashPassword(password), generation })
      .where("id", "=", user.id)
      .where("email", "=", user.email)
      .where("generation", "=", user.generation)
      .executeTakeFirstOrThrow();
    return numUpdatedRows > 0 ? { ...user, generation } : undefined;
  }

  /** Makes this the user's confirmed address, unless it is taken or their password has changed. */
  async confirm(user: User, email: string): Promise<boolean> {
    try {
      const { numUpdatedRows } = await this.db
        .updateTable("users")
        .set({ email, confirmed: 1 })
        .where("id", "=", user.id)
        .where("generation", "=", user.generation)
        .executeTakeFirstOrThrow();
      return numUpdatedRows > 0;
    } catch (error) {
      if (constraintOf(error)?.kind === "unique") return false;
      throw error;
    }
  }

  async makeAdmin(user: User): Promise<void> {
    await this.db.updateTable("users").set({ admin: 1 }).where("id", "=", user.id).execute();
  }
}
