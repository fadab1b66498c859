import { sql, type Kysely } from "kysely";
import { messageOf } from "../../errors";

/** What MariaDB and MySQL say when a foreign key's column does not fit the one that it refers to. */
const misfit =
  /foreign key constraint is incorrectly formed|cannot add foreign key|are incompatible/i;

/** The server does not say why a foreign key is wrong. This lists the keys that a new table would not fit. */
export async function explainForeignKey(db: Kysely<unknown>, error: unknown): Promise<string> {
  if (!misfit.test(messageOf(error))) return "";
  const { rows } = await sql<Record<"name" | "type" | "charset" | "collation", string>>`
    select concat(table_name, '.', column_name) as name, column_type as type,
      character_set_name as charset, collation_name as collation
    from information_schema.columns
    where table_schema = database() and column_key in ('PRI', 'UNI')
      and table_name not like 'kysely\\_%' and table_name not like 'qframe\\_%'
      and (collation_name is not null or column_type not in ('int', 'int(11)'))
    order by character_set_name = 'utf8mb4', name limit 20`.execute(db);
  const keys = rows.map(({ name, type, charset, collation }) => {
    const text = collation ? ` character set ${charset} collate ${collation}` : "";
    return `\n  ${name}: sql\`${type}${text}\``;
  });
  return (
    "\nThe column of a foreign key needs the type, sign, character set and collation of the column " +
    "that it refers to, in an InnoDB table, and new tables are utf8mb4. " +
    (keys.length > 0
      ? `To refer to one of these keys, give addColumn its type:${keys.join("")}`
      : "")
  );
}
