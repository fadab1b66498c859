import { sql, type Kysely, type Migration } from "qframe/database";
import { isMysql } from "./isMysql";
import { addDone, convertTasks, indexDone } from "./tasks";
import { wideningsOf } from "./widenTasks";

/** Adds what a `tasks` table from another program needs in three of the released migrations. */
export function adopting(migrations: Record<string, Migration>): Record<string, Migration> {
  return {
    ...migrations,
    "002_convert_tasks": { up: (db) => makeRoom(db).then(() => convertTasks.up(db)) },
    "003_add_done": { up: async (db) => ((await hasDone(db)) ? keepDone(db) : addDone.up(db)) },
    "004_index_done": { up: (db) => indexDone.up(db).catch(() => indexByOtherName(db)) },
  };
}

/** One statement, so it changes all or nothing. Older row formats cannot index 255 emoji. */
async function makeRoom(db: Kysely<unknown>): Promise<void> {
  if (!(await isMysql(db))) return;
  const changes = [
    "engine = InnoDB, row_format = dynamic",
    "convert to character set utf8mb4 collate utf8mb4_unicode_520_ci",
    ...(await wideningsOf(db)),
  ];
  await sql.raw(`alter table tasks ${changes.join(", ")}`).execute(db);
}

async function hasDone(db: Kysely<unknown>): Promise<boolean> {
  const tasks = (await db.introspection.getTables()).find(({ name }) => name === "tasks");
  return tasks?.columns.some(({ name }) => name === "done") ?? false;
}

async function keepDone(db: Kysely<unknown>): Promise<void> {
  await sql`update tasks set done = 0 where done is null`.execute(db);
}

/** A table that came with `done` may have an index of the usual name. Any other fault repeats here. */
function indexByOtherName(db: Kysely<unknown>): Promise<void> {
  return db.schema.createIndex("tasks_done_id").on("tasks").columns(["done", "id"]).execute();
}
