import { openDatabase, sql, type Kysely, type Migration } from "qframe/database";
import { migrations } from "./index";
import { isMysql } from "./isMysql";
import { wideningsOf } from "./widenTasks";

type Table = Awaited<ReturnType<Kysely<unknown>["introspection"]["getTables"]>>[number];

const textColumns = ["summary", "description", "person"];

/**
 * The migrations for this database, which may have a `tasks` table from another program. It only
 * reads, so a table that cannot be adopted is refused before anything has changed.
 */
export async function migrationsFor(dsn: string): Promise<Record<string, Migration>> {
  const db = await openDatabase(dsn);
  try {
    if (await isAdopted(db)) return migrations;
    const tables = await db.introspection.getTables();
    const tasks = tables.find(({ name }) => name === "tasks");
    const faults = tables
      .filter(({ name }) => name === "pages" || name === "password_guesses")
      .map(
        ({ name }) => `The table name "${name}" is needed for the site's own. Rename that table.`,
      )
      .concat(tasks ? await faultsOf(db, tasks) : []);
    // What looked foreign may be the work of a process that started at the same moment.
    if (faults.length > 0 && !(await isAdopted(db))) {
      throw new Error(`This database cannot be adopted, and is unchanged.\n${faults.join("\n")}`);
    }
    if (!tasks) return migrations;
    const hasDone = tasks.columns.some(({ name }) => name === "done");
    return {
      ...migrations,
      "002_convert_tasks": convertAdopted,
      ...(hasDone && { "003_add_done": keepDone }),
    };
  } finally {
    await db.destroy();
  }
}

/** One statement, so it changes all or nothing. Older row formats cannot index 255 emoji. */
const convertAdopted: Migration = {
  async up(db) {
    if (!(await isMysql(db))) return;
    const changes = [
      "engine = InnoDB, row_format = dynamic",
      "convert to character set utf8mb4 collate utf8mb4_unicode_520_ci",
      ...(await wideningsOf(db)),
    ];
    await sql.raw(`alter table tasks ${changes.join(", ")}`).execute(db);
  },
};

const keepDone: Migration = {
  up: async (db) => void (await sql`update tasks set done = 0 where done is null`.execute(db)),
};

/** A database that has had no migration lacks the table that lists them. */
function isAdopted(db: Kysely<unknown>): Promise<boolean> {
  return hasRows(db, "kysely_migration where name = '003_add_done'").catch(() => false);
}

async function faultsOf(db: Kysely<unknown>, { columns }: Table): Promise<string[]> {
  const faults = ["id", ...textColumns]
    .filter((name) => !columns.some((column) => column.name === name))
    .map((name) => `"${name}" is missing`);
  for (const { name, dataType, isAutoIncrementing, isNullable, hasDefaultValue } of columns) {
    if (name === "id") {
      if (!isAutoIncrementing) faults.push('"id" must number new rows by itself');
    } else if (textColumns.includes(name)) {
      if (!/char|text|clob|^$/i.test(dataType)) faults.push(`"${name}" must hold text`);
    } else if (name === "done") {
      const isFlag = /int|bool/i.test(dataType);
      if (!isFlag || (await hasRows(db, "tasks where done not in (0, 1)"))) {
        faults.push('"done" must hold only 0, 1 or NULL, as integers. Change or rename it');
      }
    } else if (/^(done|submission)$/i.test(name)) {
      faults.push(`"${name}" is needed for the site's own use. Rename it`);
    } else if (!isNullable && !hasDefaultValue) {
      faults.push(`"${name}" needs a default, because the form does not fill it`);
    }
  }
  return faults.map((fault) => `In the table "tasks", the column ${fault}.`);
}

async function hasRows(db: Kysely<unknown>, source: string): Promise<boolean> {
  return (await sql.raw(`select 1 from ${source} limit 1`).execute(db)).rows.length > 0;
}
