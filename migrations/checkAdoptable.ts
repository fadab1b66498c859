import { openDatabase, sql, type Kysely } from "qframe/database";

type Table = Awaited<ReturnType<Kysely<unknown>["introspection"]["getTables"]>>[number];

const textColumns = ["summary", "description", "person"];

/**
 * Throws, with the reasons, if another program's tables in this database cannot be adopted. It only
 * reads, and comes before the migrations, which on MySQL could not be undone.
 */
export async function checkAdoptable(dsn: string): Promise<void> {
  // qframe-ignore unchecked: these tables are another program's
  const db = await openDatabase(dsn);
  try {
    if (await isAdopted(db)) return;
    const faults = [];
    for (const table of await db.introspection.getTables()) {
      if (table.name === "tasks") faults.push(...(await faultsOf(db, table)));
      if (table.name === "pages" || table.name === "password_guesses") {
        faults.push(
          `The table name "${table.name}" is needed for the site's own. Rename that table.`,
        );
      }
    }
    // What looked foreign may be the work of a process that started at the same moment.
    if (faults.length > 0 && !(await isAdopted(db))) {
      throw new Error(`This database cannot be adopted, and is unchanged.\n${faults.join("\n")}`);
    }
  } finally {
    await db.destroy();
  }
}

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
