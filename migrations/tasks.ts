import { sql, type Migration } from "qframe/database";
import { isMysql } from "./isMysql";

/** A table that exists already is adopted with its rows. */
export const createTasks: Migration = {
  up: (db) =>
    db.schema
      .createTable("tasks")
      .ifNotExists()
      .addColumn("id", "integer", (column) => column.primaryKey().autoIncrement())
      .addColumn("summary", "varchar(255)")
      .addColumn("description", "text")
      .addColumn("person", "varchar(255)")
      .execute(),
};

/**
 * An adopted table may be latin1, which holds no emoji, and MyISAM, which a crash can damage.
 * Unlike the usual collation, this one tells one emoji from another in a search.
 */
export const convertTasks: Migration = {
  async up(db) {
    if (!(await isMysql(db))) return;
    await sql`alter table tasks engine = InnoDB,
      convert to character set utf8mb4 collate utf8mb4_unicode_520_ci`.execute(db);
  },
};

export const addDone: Migration = {
  up: (db) =>
    db.schema
      .alterTable("tasks")
      .addColumn("done", "boolean", (column) => column.notNull().defaultTo(0))
      .execute(),
};

export const indexDone: Migration = {
  up: (db) => db.schema.createIndex("tasks_done").on("tasks").columns(["done", "id"]).execute(),
};

export const addSubmission: Migration = {
  up: (db) => db.schema.alterTable("tasks").addColumn("submission", "char(64)").execute(),
};

export const indexSubmission: Migration = {
  up: (db) =>
    db.schema.createIndex("tasks_submission").unique().on("tasks").column("submission").execute(),
};
