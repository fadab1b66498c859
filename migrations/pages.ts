import { sql, type Kysely, type Migration } from "qframe/database";
import { isMysql } from "./isMysql";

/** MySQL's usual collation would take the key "/cafe" for "/café". */
async function tableWithExactKeys(db: Kysely<unknown>, name: string) {
  const table = db.schema.createTable(name);
  return (await isMysql(db)) ? table.modifyEnd(sql`collate utf8mb4_bin`) : table;
}

export const createPages: Migration = {
  up: async (db) =>
    (await tableWithExactKeys(db, "pages"))
      .addColumn("id", "integer", (column) => column.primaryKey().autoIncrement())
      .addColumn("path", "varchar(255)", (column) => column.notNull().unique())
      .addColumn("title", "varchar(255)", (column) => column.notNull())
      .addColumn("content", "text", (column) => column.notNull())
      .addColumn("signed_in_only", "boolean", (column) => column.notNull().defaultTo(0))
      .execute(),
};

/** `DataIterators` would create it, but only after the examples need it. */
export const createIterators: Migration = {
  up: async (db) =>
    (await tableWithExactKeys(db, "iterators"))
      .ifNotExists()
      .addColumn("name", "varchar(255)", (column) => column.notNull().primaryKey())
      .addColumn("query", "text", (column) => column.notNull())
      .addColumn("template", "text", (column) => column.notNull())
      .execute(),
};

/** No command knows this table. Only an iterator reads it. */
export const createMaillists: Migration = {
  up: (db) =>
    db.schema
      .createTable("maillists")
      .ifNotExists()
      .addColumn("id", "integer", (column) => column.primaryKey().autoIncrement())
      .addColumn("list_name", "varchar(255)", (column) => column.notNull())
      .addColumn("description", "text")
      .addColumn("type", "varchar(20)", (column) => column.notNull())
      .execute(),
};

export const createPasswordGuesses: Migration = {
  up: (db) =>
    db.schema
      .createTable("password_guesses")
      .addColumn("client", "varchar(64)", (column) => column.notNull().primaryKey())
      .addColumn("guesses", "integer", (column) => column.notNull())
      .addColumn("next_at", "bigint", (column) => column.notNull())
      .execute(),
};
