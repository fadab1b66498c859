import { CompiledQuery, MysqlAdapter, MysqlIntrospector, type Kysely } from "kysely";
import { isPromise } from "../../whenReady";
import type { Caller } from "../Caller";
import type { Connection, Engine, Result } from "../Engine";
import type { StatementLog } from "../observe";
import type { MysqlSource } from "../parseDsn";
import { MysqlCompiler } from "./MysqlCompiler";
import { MysqlPool } from "./MysqlPool";

/** MariaDB has `returning` for an insert and a delete. Kysely would drop their rows. */
class MariaDbAdapter extends MysqlAdapter {
  override get supportsReturning(): boolean {
    return true;
  }
}

/** A database on MySQL or MariaDB. */
export class MysqlEngine implements Engine {
  readonly name = "mysql";
  adapter = new MysqlAdapter();
  readonly #pool: MysqlPool;
  /**
   * For streams, which could hold the whole pool for minutes, and for code that holds a connection
   * and needs a second, which could wait for itself. It connects only when it is used.
   */
  readonly #spare: MysqlPool;
  #charset = "";

  private constructor(source: MysqlSource, log: StatementLog, lockWaitMs: number | undefined) {
    this.#pool = new MysqlPool(source, log, lockWaitMs);
    this.#spare = new MysqlPool(source, log, lockWaitMs);
  }

  /** Connects, so that a wrong DSN stops the start and not the first request. */
  static async open(
    source: MysqlSource,
    log: StatementLog,
    lockWaitMs: number | undefined,
  ): Promise<MysqlEngine> {
    const engine = new MysqlEngine(source, log, lockWaitMs);
    try {
      const query = CompiledQuery.raw(
        "select @@character_set_database as charset, version() as version",
      );
      const { rows } = await engine.execute(query, undefined, false);
      const { charset, version } = rows[0] as { charset: string; version: string };
      engine.#charset = charset;
      if (/mariadb/i.test(version)) engine.adapter = new MariaDbAdapter();
      return engine;
    } catch (error) {
      await engine.close();
      throw error;
    }
  }

  createQueryCompiler(): MysqlCompiler {
    return new MysqlCompiler(this.#charset);
  }

  createIntrospector(db: Kysely<unknown>): MysqlIntrospector {
    return new MysqlIntrospector(db);
  }

  async execute(
    query: CompiledQuery,
    caller: Caller | undefined,
    holding: boolean,
  ): Promise<Result> {
    const lent = this.#poolFor(holding).lend(caller);
    const connection = isPromise(lent) ? await lent : lent;
    const cancel = caller?.onDeadline(() => connection.abandon());
    try {
      return await connection.execute(query);
    } finally {
      cancel?.();
      connection.release();
    }
  }

  async *stream(query: CompiledQuery, caller: Caller | undefined): AsyncGenerator<Result> {
    const connection = await this.#spare.lend(caller);
    const cancel = caller?.onDeadline(() => connection.abandon());
    try {
      yield* connection.stream(query);
    } finally {
      cancel?.();
      connection.release();
    }
  }

  async reserve(caller: Caller | undefined, holding: boolean): Promise<Connection> {
    return this.#poolFor(holding).lend(caller);
  }

  async close(): Promise<void> {
    await Promise.all([this.#pool.close(), this.#spare.close()]);
  }

  #poolFor(holding: boolean): MysqlPool {
    return holding && !this.#pool.hasRoom ? this.#spare : this.#pool;
  }
}
