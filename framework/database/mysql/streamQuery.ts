import type { Connection, Query, QueryOptions } from "mysql2";

/** A query that emits its rows. Left to mysql2, it would wait for ever on a lost connection. */
export function streamQuery(connection: Connection, options: QueryOptions): Query {
  const query = connection.query(options);
  const fail = (error: unknown) => query.emit("error", error);
  connection.once("error", fail);
  return query.on("end", () => connection.off("error", fail));
}
