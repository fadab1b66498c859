import { DEFAULT_MIGRATION_TABLE, sql, type Kysely } from "kysely";
import { codeOf, messageOf, QframeError } from "../../errors";

/** Kysely's own table, so that its migrator and this one can take each other's place. */
const table = sql.table(DEFAULT_MIGRATION_TABLE);

/** The migrations that a database has had, held against those of the app. */
export class History {
  /** The app's migrations that have not run, in their order. */
  readonly due: string[];
  /** The migrations that have run, and that the app lacks. */
  readonly unknown: string[];

  /** `ran` gives the time at which each migration ran, and is in the order of their names. */
  private constructor(
    private readonly db: Kysely<unknown>,
    private readonly known: readonly string[],
    readonly ran: Map<string, string>,
  ) {
    this.due = known.filter((name) => !ran.has(name));
    this.unknown = [...ran.keys()].filter((name) => !known.includes(name));
  }

  static async read(db: Kysely<unknown>, names: readonly string[]): Promise<History> {
    const query = sql<{ name: string; timestamp: string }>`select name, timestamp from ${table}`;
    const { rows } = await query.execute(db).catch(noRowsWithoutTable);
    rows.sort((a, b) => (a.name < b.name ? -1 : 1));
    return new History(db, names.toSorted(), new Map(rows.map((row) => [row.name, row.timestamp])));
  }

  /**
   * Throws, with the remedy, unless the migrations that have run are the first of the app's, or
   * the app's are the first of those that have run. The second is a release that was rolled back.
   */
  check(): void {
    const [fresh] = this.due;
    const last = this.known.at(-1) ?? "";
    const missing = this.unknown.find((name) => fresh !== undefined || name < last);
    if (missing !== undefined) {
      const renamed = fresh === undefined ? "" : ` If it is now "${fresh}", change that name back.`;
      throw new QframeError(
        "QF_MIGRATION_FAILED",
        `The migration "${missing}" has run on this database, but the app lacks it. ` +
          `Put it back, or run the release that has it; a new migration can undo it.${renamed}`,
      );
    }
    const ran = [...this.ran.keys()];
    const overtaken = fresh === undefined ? undefined : ran.find((name) => name > fresh);
    if (overtaken === undefined) return;
    throw new QframeError(
      "QF_MIGRATION_FAILED",
      `The migration "${fresh}" is new, but sorts before "${overtaken}", which has run. ` +
        `Give it a name that sorts after "${ran.at(-1)}". Names are compared as text, not as numbers.`,
    );
  }

  async createTable(): Promise<void> {
    if (this.ran.size > 0) return;
    await this.db.schema
      .createTable(DEFAULT_MIGRATION_TABLE)
      .ifNotExists()
      .addColumn("name", "varchar(255)", (column) => column.notNull().primaryKey())
      .addColumn("timestamp", "varchar(255)", (column) => column.notNull())
      .execute();
  }

  /** Kysely's migrator sorts by time, so each is later than the last, whatever the clock says. */
  async add(name: string): Promise<void> {
    const earlier = [...this.ran.values()].map((time) => Date.parse(time) + 1 || 0);
    const time = new Date(Math.max(Date.now(), ...earlier)).toISOString();
    await sql`insert into ${table} (name, timestamp) values (${name}, ${time})`.execute(this.db);
    this.ran.set(name, time);
  }

  async remove(name: string): Promise<void> {
    await sql`delete from ${table} where name = ${name}`.execute(this.db);
    this.ran.delete(name);
  }
}

/** For `catch`: a table that is not there yet has no rows. */
export function noRowsWithoutTable(error: unknown): { rows: never[] } {
  if (codeOf(error) === "ER_NO_SUCH_TABLE" || messageOf(error).startsWith("no such table")) {
    return { rows: [] };
  }
  throw error;
}
