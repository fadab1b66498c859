import { DEFAULT_MIGRATION_TABLE, Migrator, sql, type Kysely, type Migration } from "kysely";
import { messageOf, QframeError } from "../errors";
import type { Source } from "./parseDsn";
import { isLocked } from "./SqliteFileDriver";

type Migrations = Readonly<Record<string, Migration>>;

/** Plain JavaScript can pass anything. A list would name its items 1, 10, 2, in that order. */
export function checkMigrations(migrations: Migrations): void {
  if (typeof migrations !== "object" || Symbol.iterator in migrations) {
    const message = 'migrations must be an object of migrations by name: { "001_tasks": { up } }.';
    throw new QframeError("QF_BAD_SETTING", message);
  }
  for (const [name, migration] of Object.entries(migrations)) {
    if (typeof migration?.up === "function") continue;
    const message = `The migration "${name}" has no up(). Write it as { up: async (db) => { … } }.`;
    throw new QframeError("QF_BAD_SETTING", message);
  }
}

/** Runs the migrations that have not run, while other processes wait for their turn. */
export async function migrate(
  db: Kysely<unknown>,
  engine: Source["engine"],
  migrations: Migrations,
): Promise<void> {
  try {
    // Kysely's migrator takes a lock on MySQL, and none on SQLite.
    if (engine === "mysql") await runPending(db, migrations);
    else await db.connection().execute((connection) => runLocked(connection, migrations));
  } catch (cause) {
    throw cause instanceof QframeError ? cause : failure("The migrations", cause);
  }
}

async function runPending(db: Kysely<unknown>, migrations: Migrations): Promise<void> {
  const entries = Object.entries(migrations).map(([name, migration]) => {
    // The migrator copies own properties, which would lose the `up` of a class's instance.
    return [name, { up: (target: Kysely<unknown>) => migration.up(target) }] as const;
  });
  const provider = { getMigrations: async () => Object.fromEntries(entries) };
  const { error, results } = await new Migrator({ db, provider }).migrateToLatest();
  const failed = results?.find(({ status }) => status === "Error");
  if (failed) throw failure(`The migration "${failed.migrationName}"`, error);
  if (!error) return;
  if (messageOf(error).startsWith("corrupted migrations")) await checkHistory(db, migrations);
  throw error;
}

/** Throws, with the remedy, if the migrations that have run are not the first of the app's. */
async function checkHistory(db: Kysely<unknown>, migrations: Migrations): Promise<void> {
  const table = sql.table(DEFAULT_MIGRATION_TABLE);
  const { rows } = await sql<{ name: string }>`select name from ${table}`.execute(db);
  const ran = rows.map(({ name }) => name).sort();
  const known = Object.keys(migrations).sort();
  const [fresh] = known.filter((name) => !ran.includes(name));
  const missing = ran.find((name) => !known.includes(name));
  if (missing !== undefined) {
    const renamed = fresh === undefined ? "" : ` If it is now "${fresh}", change that name back.`;
    throw new QframeError(
      "QF_MIGRATION_FAILED",
      `The migration "${missing}" has run on this database, but the app lacks it. ` +
        `Put it back, or run the release that has it; a new migration can undo it.${renamed}`,
    );
  }
  const overtaken = fresh === undefined ? undefined : ran.find((name) => name > fresh);
  if (overtaken === undefined) return;
  throw new QframeError(
    "QF_MIGRATION_FAILED",
    `The migration "${fresh}" is new, but sorts before "${overtaken}", which has run. ` +
      `Give it a name that sorts after "${ran.at(-1)}". Names are compared as text, not as numbers.`,
  );
}

/** After a failure the caller closes the database, and that rolls everything back. */
async function runLocked(db: Kysely<unknown>, migrations: Migrations): Promise<void> {
  // SQLite changes a column by copying its table and dropping the old one. With foreign keys on,
  // the drop would delete the rows that refer to it, and no transaction can switch them off.
  await sql`pragma foreign_keys = off`.execute(db);
  await waitForLock(db);
  const checked = Object.entries(migrations).map(([name, it]) => [name, keepingReferences(it)]);
  await runPending(db, Object.fromEntries(checked));
  await sql`commit`.execute(db);
  await sql`pragma foreign_keys = on`.execute(db);
}

/** Another process's migration may take longer than a query is allowed to wait. */
async function waitForLock(db: Kysely<unknown>): Promise<void> {
  for (;;) {
    try {
      await sql`begin immediate`.execute(db);
      return;
    } catch (error) {
      if (!isLocked(error)) throw error;
    }
  }
}

function keepingReferences(migration: Migration): Migration {
  const orphans = async (db: Kysely<unknown>) =>
    (await sql<{ table: string }>`pragma foreign_key_check`.execute(db)).rows;
  return {
    async up(db: Kysely<unknown>) {
      const before = await orphans(db);
      await migration.up(db);
      const after = await orphans(db);
      if (after.length <= before.length) return;
      const tables = [...new Set(after.map(({ table }) => table))].join(", ");
      throw new Error(`it leaves rows in ${tables} whose foreign key refers to nothing`);
    },
  };
}

function failure(subject: string, cause: unknown): QframeError {
  const message = `${subject} failed: ${messageOf(cause)}`;
  return new QframeError("QF_MIGRATION_FAILED", message, { cause });
}
