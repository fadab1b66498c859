import type { Kysely, KyselyPlugin, Migration } from "kysely";
import { QframeError } from "../errors";
import { logOfOpeningApp } from "../log/openingApp";
import { followRequests } from "../request/currentRequest";
import { checkKeys } from "./checkKeys";
import { createKysely } from "./createKysely";
import type { Engine } from "./Engine";
import { checkMigrations, Migrator } from "./migrations/Migrator";
import { MysqlEngine } from "./mysql/MysqlEngine";
import { StatementLog } from "./observe";
import { cannotOpen, parseDsn } from "./parseDsn";
import { SqliteEngine } from "./sqlite/SqliteEngine";

/** The options of `openDatabase`. */
export interface DatabaseOptions {
  /** Migrations by name. Those that have not run yet run now, in the order of their names. */
  migrations?: Readonly<Record<string, Migration>> | undefined;
  /** How long a statement waits for another's lock before it throws. MySQL rounds it up to seconds. */
  lockWaitMs?: number | undefined;
  /** Kysely's plugins, such as `new CamelCasePlugin()`. Migrations run without them. */
  plugins?: readonly KyselyPlugin[] | undefined;
}

type Migrate = (migrator: Migrator, db: Kysely<unknown>) => Promise<unknown>;

let migrate: Migrate = (migrator) => migrator.up(false);

/** Lets `qframe migrate` say what becomes of the migrations that `openDatabase` is given. */
export function takeOverMigrations(replacement: Migrate): void {
  migrate = replacement;
}

let isInMemory = false;

/** Lets `qframe check` load an app's migrations without any risk to its data: no DSN counts again. */
export function keepDatabasesInMemory(): void {
  isInMemory = true;
}

/**
 * Opens `sqlite:path`, `sqlite::memory:` or `mysql://user:password@host:port/database`.
 * Close it with `destroy()`.
 */
export async function openDatabase<Tables = unknown>(
  dsn: string,
  options: DatabaseOptions = {},
): Promise<Kysely<Tables>> {
  checkKeys("openDatabase", options, ["migrations", "lockWaitMs", "plugins"]);
  const { migrations, lockWaitMs, plugins = [] } = options;
  if (migrations) checkMigrations(migrations);
  checkPlugins(plugins);
  if (lockWaitMs !== undefined && !(Number.isSafeInteger(lockWaitMs) && lockWaitMs > 0)) {
    throw new QframeError("QF_BAD_SETTING", "lockWaitMs must be a positive integer.");
  }
  const source = parseDsn(isInMemory ? "sqlite::memory:" : dsn);
  const log = logOfOpeningApp();
  let db: Kysely<Tables> | undefined;
  try {
    const engine: Engine = await (source.engine === "mysql"
      ? MysqlEngine.open(source, new StatementLog(log), lockWaitMs)
      : SqliteEngine.open(source, new StatementLog(log), lockWaitMs));
    const stopFollowing = followRequests();
    let closed: Promise<void> | undefined;
    db = createKysely<Tables>(
      engine,
      plugins,
      () => (closed ??= engine.close().finally(stopFollowing)),
    );
    const plain = db.withoutPlugins() as Kysely<unknown>;
    if (migrations) await migrate(new Migrator(plain, migrations, log), plain);
    return db;
  } catch (error) {
    await db?.destroy();
    throw cannotOpen(source, error);
  }
}

function checkPlugins(plugins: readonly KyselyPlugin[]): void {
  const isPlugin = (plugin?: KyselyPlugin) => typeof plugin?.transformQuery === "function";
  if (Array.isArray(plugins) && plugins.every(isPlugin)) return;
  const message = "plugins must be a list of instances, such as [new CamelCasePlugin()].";
  throw new QframeError("QF_BAD_SETTING", message);
}
