import { AbortedTransactionError, CompiledQuery, type TransactionSettings } from "kysely";
import { QframeError } from "../errors";
import type { Caller } from "./Caller";
import type { Connection, Engine, Result } from "./Engine";
import { traced, tracedStream } from "./observe";
import { PausedStream } from "./PausedStream";
import { isRead } from "./statements";
import { Turns } from "./Turns";

const longestTimerMs = 2 ** 31;

/** A reserved connection, with its transaction and savepoints. It ends at its request's deadline. */
export class Session {
  /** Sees each statement that has succeeded. */
  onExecuted: ((sql: string) => void) | undefined;
  /** For each open level, the name of its savepoint, or nothing for the transaction itself. */
  readonly #levels: (string | undefined)[] = [];
  readonly #turns = new Turns();
  #stream: PausedStream<Result> | undefined;
  /** Why the transaction was rolled back. A statement after that would be stored by itself. */
  #aborted: { cause: unknown } | undefined;
  readonly #cancelDeadline: (() => void) | undefined;
  readonly #idleTimer: NodeJS.Timeout | undefined;
  #ended = false;
  #wrote = false;

  constructor(
    readonly engine: Engine,
    readonly connection: Connection,
    private readonly caller: Caller | undefined,
  ) {
    this.#cancelDeadline = caller?.onDeadline(this.#expire);
    const limitMs = caller?.request.deadline.limitMs ?? Infinity;
    if (limitMs < longestTimerMs)
      this.#idleTimer = setTimeout(this.#endIfForgotten, limitMs).unref();
  }

  get depth(): number {
    return this.#levels.length;
  }

  execute(query: CompiledQuery): Promise<Result> {
    return this.#send(query.sql, async () => {
      const wasInTransaction = this.depth > 0 && this.connection.inTransaction;
      try {
        const result = await this.connection.execute(query);
        this.onExecuted?.(query.sql);
        this.#wrote ||= !isRead(query.sql) && !/^(commit|rollback|savepoint)\b/.test(query.sql);
        return result;
      } catch (cause) {
        if (wasInTransaction && !this.#ended && (await this.connection.wasRolledBackBy(query))) {
          this.#aborted = { cause };
        }
        throw cause;
      }
    });
  }

  /** If another statement needs the connection, the rest of the rows are read into memory first. */
  async *stream(query: CompiledQuery): AsyncGenerator<Result> {
    yield* await this.#inTurn(async () => {
      const rows = tracedStream(this.engine.name, query.sql, this.connection.stream(query));
      return (this.#stream = new PausedStream(rows));
    });
  }

  /** Begins a transaction, or a savepoint if one is open. */
  async begin(settings: TransactionSettings): Promise<void> {
    if (this.depth === 0 && !this.connection.inTransaction) {
      await this.#send("begin", () => this.connection.begin(settings));
      this.#levels.push(undefined);
    } else {
      const name = `qframe_${this.depth}`;
      await this.execute(CompiledQuery.raw(`savepoint ${name}`));
      this.#levels.push(name);
    }
  }

  async commit(): Promise<void> {
    const name = this.#levels.at(-1);
    if (name === undefined) await this.execute(CompiledQuery.raw("commit"));
    else await this.#endSavepoint(name, true);
    this.#levels.pop();
    if (this.depth === 0 && this.#wrote) this.caller?.noteWrite();
  }

  /** Undoes the levels above this depth. It never fails, so that it hides no error that led to it. */
  async rollBackTo(depth: number): Promise<void> {
    if (this.depth <= depth) return;
    const [name] = this.#levels.splice(depth);
    try {
      if (this.#aborted || this.#ended) return;
      if (name === undefined) await this.execute(CompiledQuery.raw("rollback"));
      else await this.#endSavepoint(name, false);
    } catch (cause) {
      this.#aborted = { cause };
      this.#abandon();
    } finally {
      if (depth === 0 && !this.#ended) this.#aborted = undefined;
    }
  }

  /** Gives the connection back, once the statements that were begun have finished. */
  release(): Promise<void> {
    return this.#turns.take(async () => {
      await this.#stream?.readRest();
      if (this.#end()) this.connection.release();
    });
  }

  #endSavepoint(name: string, keep: boolean): Promise<void> {
    const sql = `${keep ? "release" : "rollback to"} savepoint ${name}`;
    return this.#send(sql, () => this.connection.endSavepoint(name, keep));
  }

  #send<T>(sql: string, send: () => Promise<T>): Promise<T> {
    return this.#inTurn(() => traced(this.engine.name, sql, send));
  }

  #inTurn<T>(task: () => T | Promise<T>): Promise<T> {
    return this.#turns.take(async () => {
      if (this.#stream) await this.#stream.readRest();
      this.#stream = undefined;
      this.#idleTimer?.refresh();
      this.caller?.checkDeadline();
      if (this.#aborted || this.#ended) throw new AbortedTransactionError(this.#aborted);
      return task();
    });
  }

  readonly #expire = (): void => {
    if (this.depth > 0) {
      this.caller!.request.log.warn(
        "The request ran out of time, so its open transaction is ended",
      );
    }
    this.#abandon();
  };

  /** A request that ends in time may leave a transaction open, which would hold its locks for ever. */
  readonly #endIfForgotten = (): void => {
    if (
      this.depth === 0 ||
      this.caller!.remainingMs < Infinity ||
      !this.#turns.isIdle ||
      this.#stream?.isOpen
    ) {
      this.#idleTimer!.refresh();
      return;
    }
    const message =
      "A transaction that its request left open was idle for limits.commandMs, and is rolled back";
    this.caller!.request.log.warn(message);
    this.#aborted = { cause: new QframeError("QF_DEADLINE", `${message}.`) };
    this.#abandon();
  };

  #abandon(): void {
    if (this.#end()) this.connection.abandon();
  }

  /** Returns whether the connection was still held. */
  #end(): boolean {
    if (this.#ended) return false;
    this.#cancelDeadline?.();
    clearTimeout(this.#idleTimer);
    return (this.#ended = true);
  }
}
