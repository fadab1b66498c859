import { sql, type Kysely } from "kysely";
import type { SqliteEngine } from "../sqlite/SqliteEngine";
import { migrationFailure, type Runner, type Step } from "./Runner";

/** Runs all that is due in one transaction, whose write lock keeps other processes out. */
export class SqliteRunner implements Runner {
  constructor(
    private readonly db: Kysely<unknown>,
    private readonly engine: SqliteEngine,
  ) {}

  async tryLock(): Promise<boolean> {
    // SQLite changes a column by copying its table and dropping the old one. With foreign keys on,
    // the drop would delete the rows that refer to it, and no transaction can switch them off.
    await sql`pragma foreign_keys = off`.execute(this.db);
    return this.engine.tryToBegin();
  }

  /** SQLite rolls back a change of schema too, so no migration is ever left half done. */
  async unfinished(): Promise<Map<string, string>> {
    return new Map();
  }

  async forget(): Promise<void> {}

  async run({ name, change, record }: Step): Promise<void> {
    try {
      const before = await this.#orphans();
      await change();
      const after = await this.#orphans();
      if (after.length > before.length) {
        const tables = [...new Set(after.map(({ table }) => table))].join(", ");
        throw new Error(`it leaves rows in ${tables} whose foreign key refers to nothing`);
      }
      await record();
    } catch (cause) {
      throw migrationFailure(`The migration "${name}"`, cause);
    }
  }

  async finish(): Promise<void> {
    await sql`commit`.execute(this.db);
    await sql`pragma foreign_keys = on`.execute(this.db);
  }

  async #orphans(): Promise<{ table: string }[]> {
    return (await sql<{ table: string }>`pragma foreign_key_check`.execute(this.db)).rows;
  }
}
