import { readFileSync } from "node:fs";
import { connect, isIP, type Socket } from "node:net";
import type { Pool, PoolOptions } from "mysql2";
import type { PoolConnection } from "mysql2/promise";
import type { MysqlSource } from "./parseDsn";

const pingAfterMs = 500;
const keepAliveMs = 10_000;
const pingTimeoutMs = 5_000;
/** A firewall may have forgotten a connection that was idle for longer, and tells nobody. */
const discardAfterMs = 60_000;

/** UTC as on SQLite, and a value that does not fit its column is an error on any server. */
const sessionSettings =
  "set time_zone = '+00:00', autocommit = 1, " +
  "sql_mode = concat_ws(',', nullif(@@sql_mode, ''), 'STRICT_ALL_TABLES')";

/**
 * A pool that hands out connections known to be alive. It checks before a query is sent, since
 * afterwards nobody can tell whether a write ran. No query is ever sent twice.
 */
export class MysqlConnections {
  private readonly pool: Pool;
  private readonly known = new WeakMap<object, { connection: PoolConnection; idleSince: number }>();

  /** `setUp` runs once on each new connection. */
  constructor(
    source: MysqlSource,
    private readonly setUp?: (connection: PoolConnection) => Promise<void>,
  ) {
    const mysql = require("mysql2") as typeof import("mysql2");
    this.pool = mysql.createPool(poolOptions(source));
  }

  /** A connection is the same object each time that it is handed out. */
  acquire(): Promise<PoolConnection> {
    return new Promise((resolve, reject) => {
      this.pool.getConnection((error, raw) => {
        if (error) return reject(error);
        const known = this.known.get(raw);
        if (!known) return resolve(this.initialise(raw.promise() as unknown as PoolConnection));
        const idleMs = Date.now() - known.idleSince;
        resolve(idleMs < pingAfterMs ? known.connection : this.revive(known.connection, idleMs));
      });
    });
  }

  release(connection: PoolConnection): void {
    this.known.get(connection.connection)!.idleSince = Date.now();
    connection.release();
  }

  close(): Promise<void> {
    // This only fails for a connection that is lost already, which is closed enough.
    return new Promise((resolve) => this.pool.end(() => resolve()));
  }

  private async revive(connection: PoolConnection, idleMs: number): Promise<PoolConnection> {
    if (idleMs <= discardAfterMs && (await answers(connection))) return connection;
    connection.destroy();
    return this.acquire();
  }

  private async initialise(connection: PoolConnection): Promise<PoolConnection> {
    this.known.set(connection.connection, { connection, idleSince: 0 });
    // The pool listens for one error only. A second, unheard, would end the process.
    connection.connection.on("error", () => {});
    try {
      await connection.query(sessionSettings);
      await this.setUp?.(connection);
      return connection;
    } catch (error) {
      connection.destroy();
      throw error;
    }
  }
}

function answers(connection: PoolConnection): Promise<boolean> {
  return connection.query({ sql: "do 1", timeout: pingTimeoutMs }).then(
    () => true,
    () => false,
  );
}

function poolOptions({ host, port, user, password, database, options }: MysqlSource): PoolOptions {
  const loopback = /^(localhost|127(\.\d+){3}|::1)$/i.test(host);
  const ca = options.sslCa === undefined ? undefined : readFileSync(options.sslCa);
  const tls = options.ssl === "true" || ca !== undefined;
  return {
    host,
    port,
    user,
    password,
    database,
    socketPath: options.socketPath,
    ssl: tls ? { ca, verifyIdentity: true } : undefined,
    stream: tls && isIP(host) && !options.socketPath ? () => namedSocket(host, port) : undefined,
    // MySQL wants TLS or this for a password. On loopback nobody can swap the key on its way.
    allowPublicKeyRetrieval: (options.allowPublicKeyRetrieval ?? String(loopback)) === "true",
    connectionLimit: Number(options.connectionLimit ?? 10),
    keepAliveInitialDelay: keepAliveMs,
    flags: ["-LOCAL_FILES"],
    supportBigNumbers: true,
    bigNumberStrings: true,
    dateStrings: true,
    jsonStrings: true,
    // Kysely adds the caller's stack to an error itself.
    trace: false,
  };
}

/** mysql2 does not tell TLS an IP address, so the certificate would be checked for "localhost". */
function namedSocket(host: string, port: number): Socket {
  const socket = connect(port, host).setNoDelay().setKeepAlive(true, keepAliveMs);
  return Object.assign(socket, { _host: host });
}
