import { readFileSync } from "node:fs";
import { connect, isIP, type Socket } from "node:net";
import type { PoolOptions, TypeCast } from "mysql2";
import type { Pool, PoolConnection } from "mysql2/promise";
import type { MysqlSource } from "./parseDsn";
import { toInteger } from "./values";

const PING_AFTER_MS = 500;
const KEEP_ALIVE_MS = 10_000;
const PING_TIMEOUT_MS = 5_000;
/** A firewall may have forgotten a connection that was idle for longer, and tells nobody. */
const DISCARD_AFTER_MS = 60_000;

/** UTC as on SQLite, and a value that does not fit its column is an error on any server. */
const SESSION =
  "set time_zone = '+00:00', autocommit = 1, " +
  "sql_mode = concat_ws(',', nullif(@@sql_mode, ''), 'STRICT_ALL_TABLES')";

/**
 * A pool that hands out connections known to be alive. It checks before a query is sent, since
 * afterwards nobody can tell whether a write ran. No query is ever sent twice.
 */
export class MysqlConnections {
  private readonly pool: Pool;
  private readonly idleSince = new WeakMap<object, number>();

  /** `setUp` runs once on each new connection. */
  constructor(
    source: MysqlSource,
    private readonly setUp?: (connection: PoolConnection) => Promise<void>,
  ) {
    const mysql = require("mysql2/promise") as typeof import("mysql2/promise");
    this.pool = mysql.createPool(poolOptions(source));
  }

  async acquire(): Promise<PoolConnection> {
    for (;;) {
      const connection = await this.pool.getConnection();
      const since = this.idleSince.get(connection.connection);
      if (since === undefined) return this.initialise(connection);
      if (await isAlive(connection, Date.now() - since)) return connection;
      connection.destroy();
    }
  }

  release(connection: PoolConnection): void {
    this.idleSince.set(connection.connection, Date.now());
    connection.release();
  }

  async close(): Promise<void> {
    // This only fails for a connection that is lost already, which is closed enough.
    await this.pool.end().catch(() => {});
  }

  private async initialise(connection: PoolConnection): Promise<PoolConnection> {
    // The pool listens for one error only. A second, unheard, would end the process.
    connection.connection.on("error", () => {});
    try {
      await connection.query(SESSION);
      await this.setUp?.(connection);
      return connection;
    } catch (error) {
      connection.destroy();
      throw error;
    }
  }
}

async function isAlive(connection: PoolConnection, idleMs: number): Promise<boolean> {
  if (idleMs < PING_AFTER_MS) return true;
  if (idleMs > DISCARD_AFTER_MS) return false;
  return connection.query({ sql: "do 1", timeout: PING_TIMEOUT_MS }).then(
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
    keepAliveInitialDelay: KEEP_ALIVE_MS,
    flags: ["-LOCAL_FILES"],
    supportBigNumbers: true,
    dateStrings: true,
    jsonStrings: true,
    typeCast,
    // Kysely adds the caller's stack to an error itself.
    trace: false,
  };
}

/** mysql2 does not tell TLS an IP address, so the certificate would be checked for "localhost". */
function namedSocket(host: string, port: number): Socket {
  const socket = connect(port, host).setNoDelay().setKeepAlive(true, KEEP_ALIVE_MS);
  return Object.assign(socket, { _host: host });
}

/** The SUM of integers is a DECIMAL without a fraction here, and an integer on SQLite. */
const typeCast: TypeCast = (field, next) => {
  if (field.type !== "LONGLONG" && field.type !== "NEWDECIMAL") return next();
  const text = field.string("ascii");
  return text === null || text.includes(".") ? text : toInteger(text);
};
