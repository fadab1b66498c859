import type { Source } from "../database/parseDsn";
import type { SharedRuns } from "./SharedRuns";

/** A row for each table, so that `maxRows` bounds the tables and not their columns. */
const queries: Record<Source["engine"], string> = {
  sqlite: `select t.name, (select group_concat(name, char(10)) from pragma_table_info(t.name))
    from sqlite_schema as t where t.type in ('table', 'view') order by t.name`,
  mysql: `select table_name, group_concat(column_name order by ordinal_position separator '\\n')
    from information_schema.columns
    where table_schema = database() and find_in_set('select', privileges)
    group by table_name order by table_name`,
};

/** SQLite's own tables, and those that track migrations. */
const bookkeeping = /^(sqlite_|kysely_migration|qframe_)/;

/** Asks the connection that runs stored queries, which may see less than the app does. */
export async function listTables(
  runs: SharedRuns,
  engine: Source["engine"],
): Promise<{ name: string; columns: string[] }[]> {
  const { rows } = await runs.run(queries[engine]);
  return rows
    .map(([name, columns]) => ({ name: String(name), columns: String(columns).split("\n") }))
    .filter(({ name }) => !bookkeeping.test(name));
}
