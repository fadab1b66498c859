import { sql, type Kysely } from "qframe/database";

/** MySQL and MariaDB run what is in this kind of comment, and SQLite does not. */
export async function isMysql(db: Kysely<unknown>): Promise<boolean> {
  const { rows } = await sql<{ mysql: number }>`select 0 /*! + 1 */ as mysql`.execute(db);
  return rows[0]?.mysql === 1;
}
