import {
  Kysely,
  SqliteAdapter,
  SqliteIntrospector,
  SqliteQueryCompiler,
  sql,
  type Dialect,
  type Migration,
} from "kysely";
import { checkKeys } from "./checkKeys";
import { checkMigrations, migrate } from "./migrate";
import { openMysql } from "./openMysql";
import { cannotOpen, parseDsn } from "./parseDsn";
import { SqliteFileDriver } from "./SqliteFileDriver";

/** The options of `openDatabase`. */
export interface DatabaseOptions {
  /** Migrations by name. Those that have not run yet run now, in the order of their names. */
  migrations?: Readonly<Record<string, Migration>> | undefined;
}

/**
 * Opens `sqlite:path`, `sqlite::memory:` or `mysql://user:password@host:port/database`.
 * Close it with `destroy()`.
 */
export async function openDatabase<Tables = unknown>(
  dsn: string,
  options: DatabaseOptions = {},
): Promise<Kysely<Tables>> {
  checkKeys("openDatabase", options, ["migrations"]);
  const { migrations } = options;
  if (migrations) checkMigrations(migrations);
  const source = parseDsn(dsn);
  let db: Kysely<Tables> | undefined;
  try {
    const dialect = await (source.engine === "mysql" ? openMysql(source) : openSqlite(source.file));
    db = new Kysely<Tables>({ dialect });
    // Until its first query, Kysely's `destroy` closes nothing.
    await sql`select 1`.execute(db);
    if (migrations) await migrate(db as Kysely<unknown>, source.engine, migrations);
    return db;
  } catch (error) {
    await db?.destroy();
    throw cannotOpen(source, error);
  }
}

async function openSqlite(file: string): Promise<Dialect> {
  const driver = await SqliteFileDriver.open(file);
  return {
    createDriver: () => driver,
    createAdapter: () => new SqliteAdapter(),
    createQueryCompiler: () => new SqliteQueryCompiler(),
    createIntrospector: (db) => new SqliteIntrospector(db),
  };
}
