import { performance } from "node:perf_hooks";
import { CompiledQuery, type TransactionSettings } from "kysely";
import type { Connection as Driver, FieldPacket, QueryError, ResultSetHeader } from "mysql2";
import type { PoolConnection } from "mysql2/promise";
import { QframeError } from "../../errors";
import type { Caller } from "../Caller";
import { columnsOfKey, constraintOf } from "../constraintOf";
import { closedError, type Connection, type Result } from "../Engine";
import type { StatementLog } from "../observe";
import { isRead, verbOf } from "../statements";
import { toParameter } from "../values";
import { findKeyColumns } from "./findKeyColumns";
import { readIntegers } from "./readIntegers";
import { streamQuery } from "./streamQuery";

/** The bit of the server's status that says that a transaction is open. */
const inTransactionFlag = 1;
const noSuchSavepoint = 1305;
/** Other statements, such as a change of schema, end a transaction by committing it. */
const onRows = new Set(["select", "insert", "update", "delete", "replace", "with", "call"]);

interface Running {
  readonly sql: string;
  /** Absent for a stream, whose time is mostly its reader's. */
  readonly startedAt?: number;
  readonly fail: (error: Error) => void;
}

/** Where a connection goes back to. */
export interface Lender {
  release(connection: PoolConnection): void;
  /** `running` says that the server may still be working on a statement. */
  discard(connection: PoolConnection, running: boolean): void;
}

/** A connection of the pool, for as long as one caller has it. */
export class MysqlConnection implements Connection {
  inTransaction = false;
  readonly #driver: Driver;
  /** The statement that has been sent and not answered. */
  #running: Running | undefined;
  #lost = false;
  #returned = false;

  constructor(
    readonly pooled: PoolConnection,
    private readonly lender: Lender,
    private readonly caller: Caller | undefined,
    private readonly log: StatementLog,
  ) {
    this.#driver = pooled.connection as unknown as Driver;
  }

  get isStreaming(): boolean {
    return this.#running !== undefined && this.#running.startedAt === undefined;
  }

  async execute(query: CompiledQuery): Promise<Result> {
    try {
      return await this.#send(query);
    } catch (error) {
      if (constraintOf(error)?.kind === "unique") {
        const ask = (lookUp: CompiledQuery) => this.#send(lookUp);
        columnsOfKey.set(error as object, await findKeyColumns(error, query.sql, ask));
      }
      throw error instanceof QframeError ? error : withCallersStack(error as Error);
    }
  }

  async *stream({ sql, parameters }: CompiledQuery): AsyncGenerator<Result> {
    this.caller?.checkDeadline();
    const startedAt = performance.now();
    let columns: FieldPacket[] | undefined;
    const query = streamQuery(this.#driver, { sql, values: parameters.map(toParameter) });
    const rows = query.stream({});
    const running = (this.#running = {
      sql,
      fail: (error: Error) => void rows.destroy(error),
    });
    const end = () => void (this.#running === running && (this.#running = undefined));
    query
      .once("fields", () => this.log.finished(sql, startedAt, this.caller))
      .on("fields", (fields: FieldPacket[]) => (columns = fields))
      .on("error", (error) => (this.#note(error, sql), end()))
      .on("end", end);
    for await (const row of rows.on("error", () => {})) {
      readIntegers([row], columns);
      yield { rows: [row] };
    }
  }

  async begin({ isolationLevel, accessMode }: TransactionSettings): Promise<void> {
    const settings = [isolationLevel && `isolation level ${isolationLevel}`, accessMode].filter(
      Boolean,
    );
    if (settings.length > 0) await this.#do(`set transaction ${settings.join(", ")}`);
    await this.#do("begin");
  }

  async endSavepoint(name: string, keep: boolean): Promise<void> {
    try {
      await this.#do(`${keep ? "release" : "rollback to"} savepoint ${name}`);
    } catch (error) {
      if ((error as QueryError).errno !== noSuchSavepoint) throw error;
      // A change of schema has committed and dropped the savepoint. What came after it is still open.
      if (!keep) await this.#do("rollback");
    }
  }

  /** A deadlock does that, and so does a wait for a lock on some servers. Only the server knows. */
  async wasRolledBackBy({ sql }: CompiledQuery): Promise<boolean> {
    if (!this.#lost) await this.#do("do 0").catch(() => (this.#lost = true));
    return this.#lost || (!this.inTransaction && onRows.has(verbOf(sql)));
  }

  release(): void {
    // The rest of a stream that was left early would hold up the connection's next user.
    if (this.#running || this.#lost) return this.abandon();
    if (!this.#returned) this.lender.release(this.pooled);
    this.#returned = true;
  }

  abandon(): void {
    if (this.#returned) return;
    this.#returned = true;
    const running = this.#running;
    const error = this.caller?.request.deadline.error;
    if (running && error) this.#logIfUnknown(running.sql, "its request ran out of time");
    if (running?.startedAt) this.log.finished(running.sql, running.startedAt, this.caller);
    running?.fail(error ?? closedError());
    this.#lost = true;
    this.lender.discard(this.pooled, running !== undefined);
  }

  #do(sql: string): Promise<Result> {
    return this.execute(CompiledQuery.raw(sql));
  }

  #send({ sql, parameters }: CompiledQuery): Promise<Result> {
    return new Promise((resolve, reject) => {
      this.caller?.checkDeadline();
      if (this.#returned) throw closedError();
      const values = parameters.map(toParameter);
      const startedAt = performance.now();
      this.#running = { sql, startedAt, fail: reject };
      this.#driver.query(sql, values, (error, answer, columns) => {
        this.#running = undefined;
        if (this.#returned) return;
        this.log.finished(sql, startedAt, this.caller);
        if (error) return reject(this.#note(error, sql));
        if (!Array.isArray(answer)) return resolve(this.#resultOf(answer as ResultSetHeader));
        readIntegers(answer, columns);
        resolve({ rows: answer });
      });
    });
  }

  #resultOf({ insertId, affectedRows, changedRows, serverStatus }: ResultSetHeader): Result {
    this.inTransaction = (serverStatus & inTransactionFlag) !== 0;
    return {
      insertId: Number(insertId) === 0 ? undefined : BigInt(insertId),
      numAffectedRows: BigInt(affectedRows),
      numChangedRows: BigInt(changedRows ?? 0),
      rows: [],
    };
  }

  #note(error: QueryError & { sql?: string }, sql: string): QueryError {
    // This is the statement with its values filled in, which a log must not get.
    delete error.sql;
    if (error.fatal) this.#logIfUnknown(sql, "its connection was lost");
    this.#lost ||= error.fatal;
    return error;
  }

  /** What a transaction has not committed goes with its connection, so that outcome is known. */
  #logIfUnknown(sql: string, reason: string): void {
    const verb = verbOf(sql);
    if (this.#lost || isRead(sql) || ["begin", "rollback", "set", "do"].includes(verb)) return;
    if (verb === "commit" || !this.inTransaction) this.log.unknownOutcome(sql, reason, this.caller);
  }
}

/** The driver's error is made where the answer arrives, which says nothing of who asked. */
function withCallersStack(error: Error): Error {
  error.stack += (new Error().stack ?? "").replace(/^.*/, "");
  return error;
}
