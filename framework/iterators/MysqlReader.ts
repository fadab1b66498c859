import type { Connection, FieldPacket, QueryError, RowDataPacket, TypeCast } from "mysql2";
import type { PoolConnection } from "mysql2/promise";
import { MysqlConnections } from "../database/mysql/MysqlConnections";
import type { MysqlSource } from "../database/parseDsn";
import { streamQuery } from "../database/mysql/streamQuery";
import {
  badQuery,
  notReadOnly,
  RowCollector,
  timedOut,
  type Limits,
  type Reader,
  type Result,
} from "./Reader";

/** The server's own limit is for an app that died. It comes late, as it can end SLEEP in silence. */
const serverGraceMs = 1_000;
const unlimited = 2 ** 32 - 1;

/** Reads through sessions that are read-only, and has the server compile each query first. */
export class MysqlReader implements Reader {
  private readonly connections: MysqlConnections;

  constructor(
    source: MysqlSource,
    private readonly limits: Limits,
  ) {
    this.connections = new MysqlConnections(source, (connection) => restrict(connection, limits));
  }

  async read(select: string, mode: "describe" | "run"): Promise<Result> {
    const connection = await this.connections.acquire();
    const raw = connection.connection as unknown as Connection;
    let timer: NodeJS.Timeout | undefined;
    const deadline = new Promise<never>((_, reject) => {
      timer = setTimeout(() => reject(timedOut(this.limits)), this.limits.timeoutMs);
    });
    try {
      const columns = await Promise.race([describe(raw, select), deadline]);
      const result =
        mode === "run"
          ? await Promise.race([run(raw, select, this.limits.maxRows), deadline])
          : { columns, rows: [] };
      this.connections.release(connection);
      return result;
    } catch (error) {
      if (!isQueryFault(error)) {
        void this.connections.stop(connection);
        throw error;
      }
      this.connections.release(connection);
      throw badQuery(`failed: ${error.message}`, error);
    } finally {
      clearTimeout(timer);
    }
  }

  close(): Promise<void> {
    return this.connections.close();
  }
}

async function restrict(connection: PoolConnection, { timeoutMs }: Limits): Promise<void> {
  const [[server]] = await connection.query<RowDataPacket[]>("select version() as version");
  const limitMs = timeoutMs + serverGraceMs;
  const ownSettings = /mariadb/i.test(server?.version as string)
    ? `max_statement_time = ${limitMs / 1000}, max_recursive_iterations = ${unlimited}`
    : `max_execution_time = ${limitMs}, cte_max_recursion_depth = ${unlimited}`;
  // The other limits are lifted, because they shorten a result with no more than a warning.
  await connection.query(
    `set ${ownSettings}, sql_select_limit = ${unlimited}, group_concat_max_len = ${2 ** 30}`,
  );
  // The server must see a string end where `extractSelect` does.
  await connection.query("set sql_mode = replace(@@sql_mode, 'NO_BACKSLASH_ESCAPES', '')");
  await connection.query("set session transaction read only");
}

/** A read-only session still allows SELECT ... INTO OUTFILE, but that has no columns. */
function describe(connection: Connection, select: string): Promise<string[]> {
  return new Promise((resolve, reject) => {
    connection.prepare(select, (error, statement) => {
      if (error) return reject(error);
      const { columns, parameters } = statement as unknown as Record<string, FieldPacket[]>;
      connection.unprepare(select);
      if (!columns?.length) reject(notReadOnly());
      else if (parameters?.length) reject(badQuery("has a placeholder, which nothing fills."));
      else resolve(columns.map(({ name }) => name));
    });
  });
}

/** The text protocol sends each value as the server prints it. */
function run(connection: Connection, sql: string, maxRows: number): Promise<Result> {
  return new Promise((resolve, reject) => {
    const collector = new RowCollector(maxRows);
    let columns: string[] = [];
    streamQuery(connection, { sql, rowsAsArray: true, typeCast })
      .on("fields", (fields: FieldPacket[]) => (columns = fields.map(({ name }) => name)))
      .on("result", (row) => {
        try {
          collector.add(row as Buffer[]);
        } catch (error) {
          reject(error);
        }
      })
      .on("error", reject)
      .on("end", () => resolve({ columns, rows: collector.rows }));
  });
}

const typeCast: TypeCast = (field) => {
  const bytes = field.buffer();
  return field.type === "BIT" && bytes ? BigInt(`0x0${bytes.toString("hex")}`) : bytes;
};

/** SQL states 08 and 70 are a connection that broke and a query that somebody killed. */
function isQueryFault(error: unknown): error is QueryError {
  const { sqlState, fatal } = error as QueryError;
  return sqlState !== undefined && !fatal && !/^(08|70)/.test(sqlState);
}
