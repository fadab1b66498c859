import { readFileSync } from "node:fs";
import { connect, isIP, type Socket } from "node:net";
import type { Pool, PoolOptions } from "mysql2";
import type { PoolConnection } from "mysql2/promise";
import { codeOf } from "../../errors";
import type { MysqlSource } from "../parseDsn";

const pingAfterMs = 500;
const keepAliveMs = 10_000;
const answerMs = 5_000;
/** A firewall may have forgotten a connection that was idle for longer, and tells nobody. */
const discardAfterMs = 60_000;

/** UTC as on SQLite, and a value that does not fit its column is an error on any server. */
const sessionSettings =
  "set time_zone = '+00:00', autocommit = 1, " +
  "sql_mode = concat_ws(',', nullif(@@sql_mode, ''), 'STRICT_ALL_TABLES')";

interface Known {
  readonly connection: PoolConnection;
  idleSince: number;
  isLost: boolean;
}

/**
 * A pool that hands out connections known to be alive. It checks before a query is sent, since
 * afterwards nobody can tell whether a write ran. No query is ever sent twice.
 */
export class MysqlConnections {
  private pool: Pool;
  private readonly stopping = new Set<Promise<void>>();
  private readonly known = new WeakMap<object, Known>();
  /** Idle connections, the latest last. The driver's pool would take a tick to hand one out again. */
  private readonly idle: Known[] = [];
  /** How many callers wait for the driver's pool. */
  private waiting = 0;

  /** `setUp` runs once on each new connection. */
  constructor(
    private source: MysqlSource,
    private readonly setUp?: (connection: PoolConnection) => Promise<void>,
  ) {
    this.pool = createPool(source);
  }

  /** A connection that was at work a moment ago, and so needs no check. */
  takeFresh(): PoolConnection | undefined {
    const latest = this.idle.at(-1);
    return latest && isFresh(latest) ? this.idle.pop()!.connection : undefined;
  }

  /** A connection is the same object each time that it is handed out. */
  acquire(): Promise<PoolConnection> {
    const { pool, source } = this;
    for (const { connection } of this.idle.splice(0)) connection.release();
    this.waiting++;
    return new Promise((resolve, reject) => {
      pool.getConnection((error, raw) => {
        this.waiting--;
        if (source.tls === "preferred" && codeOf(error) === "HANDSHAKE_NO_SSL_SUPPORT") {
          // That option asks for TLS only from a server that has it.
          if (this.pool === pool)
            this.pool = createPool((this.source = { ...source, tls: "disabled" }));
          return resolve(this.acquire());
        }
        if (error) return reject(error);
        const known = this.known.get(raw);
        if (!known) return resolve(this.initialise(raw.promise() as unknown as PoolConnection));
        resolve(isFresh(known) ? known.connection : this.revive(known));
      });
    });
  }

  release(connection: PoolConnection): void {
    const known = this.known.get(connection.connection)!;
    known.idleSince = Date.now();
    if (this.waiting > 0) connection.release();
    else this.idle.push(known);
  }

  /** Closes a connection without a word to the server, which rolls its transaction back. */
  destroy(connection: PoolConnection): void {
    connection.destroy();
    // The driver only closes its own half, and a frozen server never closes the other.
    (connection.connection as unknown as { stream: Socket }).stream.destroy();
  }

  /** Destroys a connection and stops its statement, which the server would otherwise go on with. */
  stop(connection: PoolConnection): Promise<void> {
    this.destroy(connection);
    const stopped = this.kill(connection.threadId)
      // The statement has ended by itself, or the server has.
      .catch(() => {})
      .finally(() => this.stopping.delete(stopped));
    this.stopping.add(stopped);
    return stopped;
  }

  async close(): Promise<void> {
    await Promise.all(this.stopping);
    // This only fails for a connection that is lost already, which is closed enough.
    return new Promise((resolve) => this.pool.end(() => resolve()));
  }

  private async kill(threadId: number): Promise<void> {
    const start = Date.now();
    const connection = await this.acquire();
    try {
      // A server that took long to answer may have restarted, and given that id to another session.
      if (Date.now() - start > answerMs) return;
      await connection.query({ sql: `kill ${threadId}`, timeout: answerMs });
    } finally {
      this.destroy(connection);
    }
  }

  private async revive({ connection, idleSince }: Known): Promise<PoolConnection> {
    const idleMs = Date.now() - idleSince;
    if (idleMs <= discardAfterMs && (await answers(connection))) return connection;
    this.destroy(connection);
    return this.acquire();
  }

  private async initialise(connection: PoolConnection): Promise<PoolConnection> {
    const known = { connection, idleSince: 0, isLost: false };
    this.known.set(connection.connection, known);
    // The pool listens for one error only. A second, unheard, would end the process.
    for (const event of ["error", "end"])
      connection.connection.on(event, () => (known.isLost = true));
    try {
      await connection.query({ sql: sessionSettings, timeout: answerMs });
      await this.setUp?.(connection);
      return connection;
    } catch (error) {
      this.destroy(connection);
      throw error;
    }
  }
}

function isFresh({ idleSince, isLost }: Known): boolean {
  return !isLost && Date.now() - idleSince < pingAfterMs;
}

function answers(connection: PoolConnection): Promise<boolean> {
  return connection.query({ sql: "do 1", timeout: answerMs }).then(
    () => true,
    () => false,
  );
}

function createPool(source: MysqlSource): Pool {
  return (require("mysql2") as typeof import("mysql2")).createPool(poolOptions(source));
}

function poolOptions(source: MysqlSource): PoolOptions {
  const { host, port, user, password, database, socketPath, tls } = source;
  const loopback = /^(localhost|127(\.\d+){3}|::1)$/i.test(host);
  const ca = source.caFile === undefined ? undefined : readFileSync(source.caFile);
  const verifyIdentity = tls === "verify-identity";
  const rejectUnauthorized = verifyIdentity || tls === "verify-ca";
  return {
    host,
    port,
    user,
    password,
    database,
    socketPath,
    ssl: tls === "disabled" ? undefined : { ca, rejectUnauthorized, verifyIdentity },
    stream: verifyIdentity && isIP(host) && !socketPath ? () => namedSocket(host, port) : undefined,
    // MySQL wants TLS or this for a password. On loopback nobody can swap the key on its way.
    allowPublicKeyRetrieval: source.allowPublicKeyRetrieval ?? loopback,
    connectionLimit: source.connectionLimit,
    keepAliveInitialDelay: keepAliveMs,
    flags: ["-LOCAL_FILES"],
    supportBigNumbers: true,
    bigNumberStrings: true,
    dateStrings: true,
    jsonStrings: true,
    // The caller's stack is added to an error when there is one, not taken for every query.
    trace: false,
  };
}

/** mysql2 does not tell TLS an IP address, so the certificate would be checked for "localhost". */
function namedSocket(host: string, port: number): Socket {
  const socket = connect(port, host).setNoDelay().setKeepAlive(true, keepAliveMs);
  return Object.assign(socket, { _host: host });
}
