import { sql, type Kysely } from "kysely";
import { codeOf } from "../../errors";
import type { Session } from "../Session";
import { excerptOf, isRead, verbOf } from "../statements";
import { explainForeignKey } from "./explainForeignKey";
import { noRowsWithoutTable } from "./History";
import { adviceOnUnfinished, migrationFailure, type Runner, type Step } from "./Runner";

/** A server has one set of locks for all its databases, and a name has at most 64 characters. */
const lockName = sql`concat('qframe:', hex(crc32(database())), ':', left(database(), 40))`;

const table = sql.table("qframe_unfinished_migration");
const interrupted = "It was interrupted, and which of its statements were committed is not known.";
const listedStatements = 20;
/** The warning that a table, such as a MyISAM one, has no transactions. */
const incompleteRollback = 1196;
const changingNothing = new Set([
  "set",
  "do",
  "savepoint",
  "release",
  "rollback",
  "commit",
  "begin",
  "start",
  "lock",
  "unlock",
]);

/**
 * Runs each migration in a transaction. MySQL commits at every change of schema, so the transaction
 * first writes a mark, and last removes it. A mark that is found was committed with part of the
 * migration, even if the process was killed.
 */
export class MysqlRunner implements Runner {
  #hasTable = false;

  constructor(
    private readonly db: Kysely<unknown>,
    private readonly session: Session,
  ) {}

  async tryLock(): Promise<boolean> {
    const query = sql<{ locked: number }>`select get_lock(${lockName}, 0) as locked`;
    return (await query.execute(this.db)).rows[0]?.locked === 1;
  }

  async unfinished(): Promise<Map<string, string>> {
    const query = sql<{ name: string; what_ran: string }>`select name, what_ran from ${table}`;
    const { rows } = await query.execute(this.db).catch((error: unknown) => {
      // An account with rights on single tables has none on this one, and cannot have written it.
      return codeOf(error) === "ER_TABLEACCESS_DENIED_ERROR"
        ? { rows: [] }
        : noRowsWithoutTable(error);
    });
    return new Map(rows.map((row) => [row.name, row.what_ran]));
  }

  async run({ name, change, record }: Step): Promise<void> {
    await this.#createTable();
    const earlier = (await this.unfinished()).get(name);
    // With this, what follows a change of schema is in a transaction again.
    await this.#do("set autocommit = 0");
    await this.#mark(name, earlier ?? interrupted);
    const writes: string[] = [];
    let committed = 0;
    this.session.onExecuted = (statement) => {
      if (!isRead(statement) && !changingNothing.has(verbOf(statement)))
        writes.push(excerptOf(statement));
      if (!this.session.connection.inTransaction && verbOf(statement) !== "rollback")
        committed = writes.length;
    };
    try {
      await change().finally(() => (this.session.onExecuted = undefined));
      await record();
      await this.forget(name);
      await this.#do("commit");
      await this.#do("set autocommit = 1");
    } catch (cause) {
      const advice = await this.#rollBack(name, writes, committed, earlier, cause).catch(
        // The connection is lost. The server rolls back, and the mark tells the next start the rest.
        () => "",
      );
      throw migrationFailure(`The migration "${name}"`, cause, advice);
    }
  }

  async finish(): Promise<void> {
    await sql`do release_lock(${lockName})`.execute(this.db);
  }

  /** Rolls back, notes what stays committed, and says so. */
  async #rollBack(
    name: string,
    writes: string[],
    committed: number,
    earlier: string | undefined,
    cause: unknown,
  ): Promise<string> {
    // A change of schema commits what came before it even if it fails. The server's status shows that.
    await this.#do("do 0");
    const endedItself = !this.session.connection.inTransaction && !isRolledBack(cause);
    await this.#do("rollback");
    const { rows: warnings } = await sql<{ Code: number }>`show warnings`.execute(this.db);
    const isIncomplete = warnings.some(({ Code }) => Number(Code) === incompleteRollback);
    await this.#do("unlock tables");
    await this.#do("set autocommit = 1");
    // A BEGIN of the migration's own commits too, and only the mark shows it.
    const isMarked = earlier === undefined && (await this.unfinished()).has(name);
    const kept =
      endedItself || isIncomplete || (isMarked && committed === 0)
        ? writes
        : writes.slice(0, committed);
    const whatRan = kept.length > 0 ? listOf(kept) : earlier;
    await (whatRan === undefined ? this.forget(name) : this.#mark(name, whatRan));
    const hint = await explainForeignKey(this.db, cause);
    return (
      hint +
      (whatRan === undefined ? "\nNothing of it was kept." : `\n${adviceOnUnfinished(whatRan)}`)
    );
  }

  async #createTable(): Promise<void> {
    if (this.#hasTable) return;
    await sql`create table if not exists ${table} (
      name varchar(255) not null primary key, what_ran text not null
    ) engine = InnoDB, row_format = dynamic, character set utf8mb4 collate utf8mb4_bin`.execute(
      this.db,
    );
    this.#hasTable = true;
  }

  async #mark(name: string, whatRan: string): Promise<void> {
    await sql`replace into ${table} values (${name}, ${whatRan})`.execute(this.db);
  }

  async forget(name: string): Promise<void> {
    await sql`delete from ${table} where name = ${name}`.execute(this.db);
  }

  async #do(statement: string): Promise<void> {
    await sql.raw(statement).execute(this.db);
  }
}

/** SQL state 40001 is a deadlock, which ends a transaction by undoing it. */
function isRolledBack(error: unknown): boolean {
  return (error as { sqlState?: string } | undefined)?.sqlState === "40001";
}

function listOf(statements: string[]): string {
  const lines = statements.slice(0, listedStatements).map((statement) => statement.slice(0, 200));
  if (statements.length > lines.length) lines.push(`and ${statements.length - lines.length} more`);
  return `MySQL has committed these statements of it:\n${lines.map((line) => `  ${line}`).join("\n")}`;
}
