import { CompiledQuery } from "kysely";
import { messageOf } from "../../errors";
import type { Result } from "../Engine";

const name = /`((?:[^`]|``)+)`|([\w$\u0080-\uffff]+)/.source;
const target = new RegExp(
  `\\b(?:insert|replace|update)\\s+(?:(?:low_priority|high_priority|ignore|into)\\s+)*(?:(?:${name})\\.)?(?:${name})`,
  "i",
);

/** The columns of the key that a duplicate entry broke, or none if they cannot be told. */
export async function findKeyColumns(
  error: unknown,
  sql: string,
  ask: (query: CompiledQuery) => Promise<Result>,
): Promise<string[]> {
  const key = /^.* for key '(.*)'$/s.exec(messageOf(error))?.[1];
  const [, quotedSchema, schema, quotedTable, table] = target.exec(sql) ?? [];
  if (key === undefined || (quotedTable ?? table) === undefined) return [];
  // MySQL puts the table's name before the key's, and MariaDB does not.
  const lookUp = CompiledQuery.raw(
    `select column_name as name from information_schema.statistics
     where table_schema = coalesce(?, database()) and table_name = ? and column_name is not null
       and ? in (index_name, concat(table_name, '.', index_name))
     order by seq_in_index`,
    [quotedSchema ?? schema, quotedTable ?? table, key],
  );
  // The duplicate is the error to report, whatever becomes of this question.
  const { rows } = await ask(lookUp).catch(() => ({ rows: [] }));
  return (rows as { name: string }[]).map((row) => row.name);
}
