import { existsSync, mkdirSync } from "node:fs";
import { dirname } from "node:path";
import { performance } from "node:perf_hooks";
import { setTimeout as sleep } from "node:timers/promises";
import {
  CompiledQuery,
  SqliteAdapter,
  SqliteIntrospector,
  SqliteQueryCompiler,
  type Kysely,
} from "kysely";
import type { Eventually } from "../../whenReady";
import type { Caller } from "../Caller";
import { closedError, type Connection, type Engine, type Result } from "../Engine";
import type { StatementLog } from "../observe";
import type { SqliteSource } from "../parseDsn";
import { Queue } from "../Queue";
import { isRead } from "../statements";
import { isLocked, SqliteFile } from "./SqliteFile";

const defaultLockWaitMs = 30_000;

/** These functions answer for the connection that they run on. */
const aboutItsConnection = /\b(last_insert_rowid|changes|total_changes)\s*\(/i;

/**
 * A SQLite file that several processes may write. Statements run on one connection. While that is
 * reserved, or a write waits for its lock, reads use a second. Each stream opens its own.
 */
export class SqliteEngine implements Engine {
  readonly name = "sqlite";
  readonly adapter = new SqliteAdapter();
  readonly #queue = new Queue(1);
  readonly #main: SqliteFile;
  #reader: SqliteFile | undefined;
  /** For each connection that is streaming, what ends its stream. */
  readonly #streams = new Map<SqliteFile, () => void>();
  #closed = false;

  private constructor(
    private readonly source: SqliteSource,
    private readonly log: StatementLog,
    private readonly lockWaitMs: number | undefined,
  ) {
    this.#main = new SqliteFile(source.file, source.mode === "ro");
  }

  static async open(
    source: SqliteSource,
    log: StatementLog,
    lockWaitMs: number | undefined,
  ): Promise<SqliteEngine> {
    const { file, mode } = source;
    if (file !== ":memory:" && mode === "rwc") mkdirSync(dirname(file), { recursive: true });
    if (mode !== "rwc" && !existsSync(file))
      throw new Error(`it does not exist, and mode is ${mode}`);
    const engine = new SqliteEngine(source, log, lockWaitMs);
    const settings =
      mode === "ro"
        ? "select 1 from sqlite_schema limit 1"
        : "pragma journal_mode = wal; pragma synchronous = full; pragma foreign_keys = on";
    try {
      await engine.#whenUnlocked(undefined, () => engine.#main.exec(settings));
    } catch (error) {
      await engine.close();
      throw error;
    }
    return engine;
  }

  createQueryCompiler(): SqliteQueryCompiler {
    return new SqliteQueryCompiler();
  }

  createIntrospector(db: Kysely<unknown>): SqliteIntrospector {
    return new SqliteIntrospector(db);
  }

  execute(query: CompiledQuery, caller: Caller | undefined): Eventually<Result> {
    this.#check(caller);
    const file = this.#queue.hasRoom ? this.#main : this.#readerOf(query.sql);
    try {
      if (file) return this.#run(file, query, caller);
    } catch (error) {
      if (!isLocked(error)) throw error;
    }
    return this.#runInTurn(query, caller);
  }

  async *stream(query: CompiledQuery, caller: Caller | undefined): AsyncGenerator<Result> {
    this.#check(caller);
    // A transaction that was begun with plain SQL belongs to everybody, and must be seen.
    const inPlainTransaction = this.#queue.hasRoom && this.#main.inTransaction;
    if (inPlainTransaction || !this.#readerOf(query.sql)) {
      yield await this.execute(query, caller);
      return;
    }
    // An open statement keeps its connection in the past, so no other read may share it.
    yield* this.#follow(new SqliteFile(this.source.file, true), query, caller);
  }

  async reserve(caller: Caller | undefined): Promise<Connection> {
    this.#check(caller);
    const queuedAt = performance.now();
    await this.#queue.enter(caller);
    const main = this.#main;
    const inTransaction = () => !this.#closed && main.inTransaction;
    const execute = (query: CompiledQuery, since?: number) =>
      this.#whenUnlocked(caller, () => this.#run(main, query, caller), since);
    return {
      get inTransaction() {
        return inTransaction();
      },
      execute,
      stream: (query) => this.#follow(main, query, caller),
      // It takes the write lock at once: after a read, no amount of waiting may get it.
      begin: async ({ accessMode }) =>
        void (await execute(
          CompiledQuery.raw(accessMode === "read only" ? "begin" : "begin immediate"),
          queuedAt,
        )),
      endSavepoint: async (name, keep) =>
        main.exec(keep ? `release ${name}` : `rollback to ${name}; release ${name}`),
      wasRolledBackBy: async () => !inTransaction(),
      release: () => this.#queue.leave(),
      abandon: () => {
        this.#streams.get(main)?.();
        try {
          if (inTransaction()) main.exec("rollback");
        } finally {
          this.#queue.leave();
        }
      },
    };
  }

  /** Begins a transaction on the reserved connection, unless that means waiting for the lock. */
  tryToBegin(): boolean {
    try {
      this.#main.exec("begin immediate");
      return true;
    } catch (error) {
      if (isLocked(error)) return false;
      throw error;
    }
  }

  async close(): Promise<void> {
    if (this.#closed) return;
    this.#closed = true;
    this.#queue.close();
    for (const end of this.#streams.values()) end();
    this.#reader?.close();
    // The last connection to close tidies SQLite's log away, and a reader cannot.
    this.#main.close();
  }

  #check(caller: Caller | undefined): void {
    if (this.#closed) throw closedError();
    caller?.checkDeadline();
  }

  async #runInTurn(query: CompiledQuery, caller: Caller | undefined): Promise<Result> {
    const queuedAt = performance.now();
    await this.#queue.enter(caller);
    try {
      return await this.#whenUnlocked(caller, () => this.#run(this.#main, query, caller), queuedAt);
    } finally {
      this.#queue.leave();
    }
  }

  #run(file: SqliteFile, query: CompiledQuery, caller: Caller | undefined): Result {
    const startedAt = performance.now();
    try {
      return file.execute(query);
    } finally {
      this.log.finished(query.sql, startedAt, caller);
    }
  }

  /** The second connection, if it can run this statement. A database in memory has none. */
  #readerOf(sql: string): SqliteFile | undefined {
    const { file } = this.source;
    if (file === ":memory:" || !isRead(sql) || aboutItsConnection.test(sql)) return undefined;
    this.#reader ??= new SqliteFile(file, true);
    return this.#reader.understands(sql) ? this.#reader : undefined;
  }

  /** Gives a statement's rows. If it is ended from outside, its reader gets an error. */
  async *#follow(
    file: SqliteFile,
    query: CompiledQuery,
    caller: Caller | undefined,
  ): AsyncGenerator<Result> {
    const rows = file.stream(query);
    let ended = false;
    const end = () => {
      if (ended) return;
      ended = true;
      this.#streams.delete(file);
      cancel?.();
      rows.return(undefined);
      if (file !== this.#main) file.close();
    };
    this.#streams.set(file, end);
    const cancel = caller?.onDeadline(end);
    try {
      for (;;) {
        if (ended) throw caller?.request.deadline.error ?? closedError();
        const startedAt = performance.now();
        const step = rows.next();
        this.log.finished(query.sql, startedAt, caller);
        if (step.done) return;
        yield step.value;
      }
    } finally {
      end();
    }
  }

  async #whenUnlocked<T>(
    caller: Caller | undefined,
    attempt: () => T,
    queuedAt?: number,
  ): Promise<T> {
    // The app's own limit counts the time in the queue, or each waiter would add to the next one's.
    const start = (this.lockWaitMs && queuedAt) ?? performance.now();
    const lockWaitMs = this.lockWaitMs ?? defaultLockWaitMs;
    for (;;) {
      this.#check(caller);
      try {
        return attempt();
      } catch (error) {
        if (!isLocked(error) || performance.now() - start > lockWaitMs) throw error;
      }
      // SQLite keeps no queue, so a waiter that backed off would lose to a busy writer for ever.
      await sleep(1 + Math.random() * 3);
    }
  }
}
