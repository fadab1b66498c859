import type { PoolConnection } from "mysql2/promise";
import { whenReady, type Eventually } from "../../whenReady";
import type { Caller } from "../Caller";
import type { StatementLog } from "../observe";
import type { MysqlSource } from "../parseDsn";
import { Queue } from "../Queue";
import { MysqlConnection, type Lender } from "./MysqlConnection";
import { MysqlConnections } from "./MysqlConnections";

/** Connections, lent to callers in the order of a `Queue`. */
export class MysqlPool implements Lender {
  readonly #connections: MysqlConnections;
  readonly #queue: Queue;
  /** A list, since it is short, and a `Map` would keep finished requests alive as `Line` describes. */
  readonly #lent: MysqlConnection[] = [];

  constructor(
    source: MysqlSource,
    private readonly log: StatementLog,
    lockWaitMs: number | undefined,
  ) {
    this.#connections = new MysqlConnections(source, async (connection) => {
      if (lockWaitMs === undefined) return;
      // One limit is for locks on tables, and the other for locks on rows.
      const seconds = Math.ceil(lockWaitMs / 1000);
      await connection.query(
        `set lock_wait_timeout = ${seconds}, innodb_lock_wait_timeout = ${seconds}`,
      );
    });
    this.#queue = new Queue(source.connectionLimit);
  }

  get hasRoom(): boolean {
    return this.#queue.hasRoom;
  }

  lend(caller: Caller | undefined): Eventually<MysqlConnection> {
    return whenReady(this.#queue.enter(caller), () =>
      whenReady(this.#connections.takeFresh() ?? this.#acquire(caller), (connection) => {
        const passed = caller?.request.deadline.error;
        if (passed) {
          this.release(connection);
          throw passed;
        }
        const lent = new MysqlConnection(connection, this, caller, this.log);
        this.#lent.push(lent);
        return lent;
      }),
    );
  }

  release(connection: PoolConnection): void {
    this.#takeBack(connection);
    this.#connections.release(connection);
    this.#queue.leave();
  }

  discard(connection: PoolConnection, running: boolean): void {
    this.#takeBack(connection);
    if (running) void this.#connections.stop(connection).then(() => this.#queue.leave());
    else {
      this.#connections.destroy(connection);
      this.#queue.leave();
    }
  }

  close(): Promise<void> {
    this.#queue.close();
    // A stream that nobody reads any more would keep its connection open for ever.
    for (const lent of [...this.#lent]) if (lent.isStreaming) lent.abandon();
    return this.#connections.close();
  }

  /** A frozen server keeps a new connection waiting. The caller leaves, and the place stays taken. */
  #acquire(caller: Caller | undefined): Promise<PoolConnection> {
    return new Promise((resolve, reject) => {
      let hasLeft = false;
      const cancel = caller?.onDeadline((error) => ((hasLeft = true), reject(error)));
      this.#connections.acquire().then(
        (connection) => {
          cancel?.();
          if (hasLeft) this.release(connection);
          else resolve(connection);
        },
        (error) => {
          cancel?.();
          this.#queue.leave();
          reject(error);
        },
      );
    });
  }

  #takeBack(connection: PoolConnection): void {
    const index = this.#lent.findIndex(({ pooled }) => pooled === connection);
    if (index >= 0) this.#lent.splice(index, 1);
  }
}
