import {
  MysqlDialect,
  MysqlQueryCompiler,
  type CreateTableNode,
  type Dialect,
  type MysqlPool,
  type MysqlPoolConnection,
} from "kysely";
import type { Connection, FieldPacket, QueryError, RowDataPacket } from "mysql2";
import type { PoolConnection } from "mysql2/promise";
import { MysqlConnections } from "./MysqlConnections";
import type { MysqlSource } from "./parseDsn";
import { streamQuery } from "./streamQuery";
import { toInteger, toParameter } from "./values";

/** Connects, so that a wrong DSN stops the start and not the first request. */
export async function openMysql(source: MysqlSource): Promise<Dialect> {
  const connections = new MysqlConnections(source);
  try {
    const connection = await connections.acquire();
    const [[row]] = await connection.query<RowDataPacket[]>(
      "select @@character_set_database as charset",
    );
    connections.release(connection);
    const dialect = new MysqlDialect({ pool: adaptPool(connections) });
    if (row?.charset !== "utf8mb4") dialect.createQueryCompiler = () => new UnicodeTableCompiler();
    return dialect;
  } catch (error) {
    await connections.close();
    throw error;
  }
}

/** Makes new tables hold any text, as on SQLite, unless they have options of their own. */
class UnicodeTableCompiler extends MysqlQueryCompiler {
  protected override visitCreateTable(node: CreateTableNode): void {
    super.visitCreateTable(node);
    if (!node.selectQuery && !node.endModifiers?.length) this.append(" character set utf8mb4");
  }
}

function adaptPool(connections: MysqlConnections): MysqlPool {
  const adapted = new WeakMap<PoolConnection, MysqlPoolConnection>();
  const adapt = (connection: PoolConnection) =>
    adapted.get(connection) ??
    adapted.set(connection, adaptConnection(connections, connection)).get(connection)!;
  return {
    getConnection(callback) {
      connections.acquire().then(
        (connection) => callback(null, adapt(connection)),
        (error) => callback(error, undefined as never),
      );
    },
    end(callback) {
      connections.close().then(() => callback(null), callback);
    },
  };
}

type Callback = (error: unknown, result: unknown) => void;

function adaptConnection(pool: MysqlConnections, connection: PoolConnection): MysqlPoolConnection {
  const raw = connection.connection as unknown as Connection;
  let lost = false;
  const noteError = (error: QueryError & { sql?: string }) => {
    lost ||= error.fatal;
    // This is the statement with its values filled in, which a log must not get.
    delete error.sql;
  };
  const query = (sql: string, parameters: readonly unknown[], callback?: Callback) => {
    const values = parameters.map(toParameter);
    if (!callback) {
      let columns: FieldPacket[] | undefined;
      return streamQuery(raw, { sql, values })
        .on("fields", (fields: FieldPacket[]) => (columns = fields))
        .on("result", (row) => readIntegers([row], columns))
        .on("error", noteError);
    }
    // The server has rolled back by itself, and a second error would hide the first.
    if (lost && sql === "rollback") return callback(null, []);
    return raw.query(sql, values, (error, result, columns) => {
      if (error) noteError(error);
      else readIntegers(result, columns);
      callback(error, result);
    });
  };
  return { query: query as MysqlPoolConnection["query"], release: () => pool.release(connection) };
}

/** The protocol's BIGINT and DECIMAL. The SUM of integers is a DECIMAL here, an integer on SQLite. */
const textualNumbers = [0x08, 0xf6];

/** Turns whole numbers that came as text into integers. A `typeCast` would slow every other cell. */
function readIntegers(rows: unknown, columns: readonly (FieldPacket | FieldPacket[])[] = []): void {
  for (const [i, column] of columns.entries()) {
    // A procedure gives several results, each with its own columns.
    if (Array.isArray(column)) readIntegers((rows as unknown[])[i], column);
    else if (column && textualNumbers.includes(column.columnType!)) {
      const { name } = column;
      // Of two columns with one name, a row holds the last.
      if ((columns as FieldPacket[]).findLast((other) => other.name === name) !== column) continue;
      for (const row of rows as Record<string, unknown>[]) {
        const text = row[name];
        if (typeof text === "string" && !text.includes(".")) row[name] = toInteger(text);
      }
    }
  }
}
