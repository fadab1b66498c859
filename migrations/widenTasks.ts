import { sql, type Kysely, type Migration } from "qframe/database";
import { isMysql } from "./isMysql";

/** A column in `show create table`: its name, its length if it has one, and its other rules. */
const shortColumn =
  /^ *`(summary|person|description)` (?:tinytext|(?:var)?char\((\d+)\))(.*?),?$/gm;

/** An adopted table's columns may be too short for what the form takes. SQLite has no such limit. */
export const widenTasks: Migration = {
  async up(db) {
    const changes = (await isMysql(db)) ? await wideningsOf(db) : [];
    if (changes.length === 0) return;
    await sql.raw(`alter table tasks row_format = dynamic, ${changes.join(", ")}`).execute(db);
  },
};

/** A `modify` clause for each short column. It repeats the column's rules, or they would be lost. */
export async function wideningsOf(db: Kysely<unknown>): Promise<string[]> {
  const { rows } = await sql<{ "Create Table": string }>`show create table tasks`.execute(db);
  return [...rows[0]!["Create Table"].matchAll(shortColumn)].flatMap(([, name, length, rules]) => {
    if (name === "description") return `modify description text${rules}`;
    return Number(length) >= 255 ? [] : `modify ${name} varchar(255)${rules}`;
  });
}
