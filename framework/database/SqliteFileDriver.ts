import { mkdirSync } from "node:fs";
import { dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Database } from "better-sqlite3";
import {
  CompiledQuery,
  SqliteDriver,
  type DatabaseConnection,
  type SqliteDatabase,
  type SqliteStatement,
  type TransactionSettings,
} from "kysely";
import { codeOf, messageOf } from "../errors";
import { loadSqlite } from "./loadSqlite";
import { toInteger, toParameter } from "./values";

const lockWaitMs = 30_000;
const cachedStatements = 200;

/** Kysely's SQLite driver, made fit for a file that several processes write. */
export class SqliteFileDriver extends SqliteDriver {
  /** For each open transaction, whether it began inside another, as a migration's own does. */
  private readonly nested: boolean[] = [];

  private constructor(private readonly database: Database) {
    super({
      database: adapt(database),
      onCreateConnection: async (connection) => {
        const execute = connection.executeQuery.bind(connection);
        connection.executeQuery = (query) => whenUnlocked(() => execute(query));
      },
    });
  }

  static async open(file: string): Promise<SqliteFileDriver> {
    const Sqlite = loadSqlite();
    if (file !== ":memory:") mkdirSync(dirname(file), { recursive: true });
    // SQLite's own wait for a lock would stop the event loop, and with it a holder in this process.
    const database = new Sqlite(file, { timeout: 0 }).defaultSafeIntegers();
    try {
      await whenUnlocked(async () =>
        database.exec(
          "pragma journal_mode = wal; pragma synchronous = full; pragma foreign_keys = on",
        ),
      );
    } catch (error) {
      database.close();
      throw error;
    }
    return new SqliteFileDriver(database);
  }

  /** Takes the write lock at once: after a read, no amount of waiting may get it. */
  override async beginTransaction(
    connection: DatabaseConnection,
    settings?: TransactionSettings,
  ): Promise<void> {
    const nested = this.database.inTransaction;
    const begin = settings?.accessMode === "read only" ? "begin" : "begin immediate";
    await connection.executeQuery(CompiledQuery.raw(nested ? "savepoint qframe" : begin));
    this.nested.push(nested);
  }

  override async commitTransaction(connection: DatabaseConnection): Promise<void> {
    const commit = this.nested.at(-1) ? "release qframe" : "commit";
    await connection.executeQuery(CompiledQuery.raw(commit));
    this.nested.pop();
  }

  override async rollbackTransaction(): Promise<void> {
    const rollback = this.nested.pop() ? "rollback to qframe; release qframe" : "rollback";
    // A full disk has ended the transaction already, and its error is the one to report.
    if (this.database.inTransaction) this.database.exec(rollback);
  }

  override async releaseConnection(): Promise<void> {
    this.nested.length = 0;
    await super.releaseConnection();
  }
}

/** Whether a statement changed nothing because another connection holds a lock. */
export function isLocked(error: unknown): boolean {
  const code = codeOf(error);
  return code === "SQLITE_BUSY" || code === "SQLITE_BUSY_RECOVERY";
}

async function whenUnlocked<T>(attempt: () => Promise<T>): Promise<T> {
  const start = performance.now();
  for (;;) {
    try {
      return await attempt();
    } catch (error) {
      if (!isLocked(error) || performance.now() - start > lockWaitMs) throw error;
    }
    // SQLite keeps no queue, so a waiter that backed off would lose to a busy writer for ever.
    await sleep(1 + Math.random() * 3);
  }
}

/** The database as Kysely wants it, with values converted and recent statements kept compiled. */
function adapt(database: Database): SqliteDatabase {
  const statements = new Map<string, SqliteStatement>();
  return {
    close: () => database.close(),
    get inTransaction() {
      return database.inTransaction;
    },
    prepare(sql) {
      const cached = statements.get(sql);
      if (cached) return cached;
      const statement = prepare(database, sql);
      // Some pragmas act when they are compiled, not when they run.
      if (/^\s*(select|insert|update|delete|with|begin|commit)\b/i.test(sql)) {
        if (statements.size === cachedStatements) statements.clear();
        statements.set(sql, statement);
      }
      return statement;
    },
  };
}

function prepare(database: Database, sql: string): SqliteStatement {
  const statement = withRealErrors(() => database.prepare<unknown[], Record<string, unknown>>(sql));
  return {
    reader: statement.reader,
    run: (parameters) => withRealErrors(() => statement.run(parameters.map(toParameter))),
    all: (parameters) =>
      withRealErrors(() => statement.all(parameters.map(toParameter))).map(narrowIntegers),
    *iterate(parameters) {
      for (const row of statement.iterate(parameters.map(toParameter))) yield narrowIntegers(row);
    },
  };
}

/** The driver's errors only imitate `Error`, and from its second file on jest sees no error. */
function withRealErrors<T>(call: () => T): T {
  try {
    return call();
  } catch (error) {
    const code = codeOf(error);
    if (code === undefined) throw error;
    throw Object.assign(new Error(messageOf(error)), { name: "SqliteError", code });
  }
}

function narrowIntegers(row: Record<string, unknown>): Record<string, unknown> {
  for (const column in row) {
    const value = row[column];
    if (typeof value === "bigint") row[column] = toInteger(value);
  }
  return row;
}
