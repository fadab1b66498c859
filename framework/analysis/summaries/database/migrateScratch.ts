// The program that `runMigrations` starts. It reads two slices, and reports on its fourth stream.
import fs from "node:fs";
import Module, { createRequire, syncBuiltinESMExports } from "node:module";
import { dirname, join, resolve, sep } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { compileFunction } from "node:vm";
import {
  sql,
  type CamelCasePlugin,
  type Kysely,
  type Migration,
  type MigrationProvider,
} from "kysely";
import { checkMigrations, type Migrations } from "../../../database/migrations/Migrator";
import {
  keepDatabasesInMemory,
  openDatabase,
  type DatabaseOptions,
} from "../../../database/openDatabase";
import { messageOf } from "../../../errors";
import type { MigrationReport } from "./MigrationReport";
import type { Slice } from "./sliceOf";

const waitMs = 5_000;
const library = resolve(__dirname, "..", "..", "..");
const harmlessPlugins = ["CamelCasePlugin", "DeduplicateJoinsPlugin", "ParseJSONResultsPlugin"];
const paths = new Set<string>();

function report(part: MigrationReport): void {
  const own = [...paths, ...Object.keys(require.cache)].filter(
    (path) => !path.split(sep).includes("node_modules") && path.startsWith(process.cwd() + sep),
  );
  fs.writeFileSync(3, `${JSON.stringify({ ...part, paths: own })}\n`);
}

function fail(error: unknown): never {
  const { cause = error } = error as { cause?: unknown };
  report({ error: messageOf(cause).split("\n")[0] });
  process.exit();
}

/** The app must get this copy of qframe, whose databases are all in memory. */
function redirectQframe(): void {
  const loader = Module as typeof Module & { _resolveFilename(...args: unknown[]): string };
  const original = loader._resolveFilename;
  loader._resolveFilename = (name: string, ...rest) => {
    const isOwn = name === "qframe" || /^qframe\/\w+$/.test(name);
    const file = isOwn ? join(library, name.slice("qframe".length), "index") : name;
    return original.call(loader, file, ...rest);
  };
}

/** Migrations may come from a folder or from files of SQL, so a change to those must be noticed. */
function noteReads(): void {
  const note = <Owner>(owner: Owner, ...names: (keyof Owner)[]): void => {
    for (const name of names) {
      const read = owner[name] as (...args: unknown[]) => unknown;
      owner[name] = ((path: unknown, ...rest: unknown[]) => {
        if (typeof path === "string") paths.add(resolve(path));
        else if (path instanceof URL) paths.add(resolve(fileURLToPath(path)));
        return read(path, ...rest);
      }) as Owner[keyof Owner];
    }
  };
  note(fs, "readFileSync", "readdirSync");
  note(fs.promises, "readFile", "readdir");
  syncBuiltinESMExports();
}

async function evaluate({ file, code, imports }: Slice): Promise<unknown> {
  const load = createRequire(file);
  const importFile = (name: string | URL): Promise<object> => {
    const path = `${name}`.startsWith("file:") ? fileURLToPath(name) : load.resolve(`${name}`);
    return import(Module.isBuiltin(path) ? path : pathToFileURL(path).href);
  };
  const loaded = new Map<string, unknown>();
  for (const name of imports) {
    try {
      loaded.set(name, load(name));
    } catch {
      // A module with an `await` of its own can only be imported.
      loaded.set(name, { ...(await importFile(name)), __esModule: true });
    }
  }
  const exports = {};
  const given = {
    exports,
    module: { exports },
    require: Object.assign((name: string) => loaded.get(name) ?? load(name), load),
    __filename: file,
    __dirname: dirname(file),
    importMeta: { url: pathToFileURL(file).href, filename: file, dirname: dirname(file) },
    importFile,
  };
  const run = compileFunction(`return (async () => {${code}\n})()`, Object.keys(given));
  return run(...Object.values(given));
}

/** Each `table` and `table.column`. A view may lack its table between two migrations. */
async function namesIn(db: Kysely<unknown>): Promise<string[]> {
  const { rows } = await sql<{ owner: string; name: string }>`
    select lower(t.name) as owner, lower(c.name) as name
    from sqlite_schema t, pragma_table_xinfo(t.name) c where t.type = 'table'`.execute(db);
  return rows.flatMap(({ owner, name }) => [owner, `${owner}.${name}`]);
}

async function migrate(migrations: Migrations): Promise<MigrationReport> {
  checkMigrations(migrations);
  const removedBy: Record<string, string> = {};
  let before: string[] = [];
  const watch = (name: string, migration: Migration): Migration => ({
    async up(db) {
      report({ running: name });
      const timer = setTimeout(
        () => fail(`it did not end within ${waitMs / 1000} seconds`),
        waitMs,
      );
      await migration.up(db);
      clearTimeout(timer);
      const now = await namesIn(db);
      for (const gone of before.filter((one) => !now.includes(one))) removedBy[gone] = name;
      before = now;
    },
  });
  const watched = Object.entries(migrations).map(([name, one]) => [name, watch(name, one)]);
  const db = await openDatabase("sqlite::memory:", { migrations: Object.fromEntries(watched) });
  // A virtual table makes its own helper tables.
  const { rows } = await sql<{ sql: string }>`
    select sql from sqlite_schema where sql is not null and tbl_name not like 'sqlite_%'
    and tbl_name not in (select name from pragma_table_list where type = 'shadow')
    order by type <> 'table', type <> 'view', rowid`.execute(db);
  return { definitions: rows.map((row) => row.sql), removedBy };
}

async function describePlugins(slice: Slice): Promise<MigrationReport> {
  const found = await evaluate(slice);
  const plugins = (
    Array.isArray(found) ? found : ((found as DatabaseOptions).plugins ?? [])
  ) as object[];
  const camel = plugins.find((one) => one.constructor.name === "CamelCasePlugin");
  return {
    camelCase: (camel as CamelCasePlugin | undefined)?.opt,
    hasOtherPlugins: plugins.some((one) => !harmlessPlugins.includes(one.constructor.name)),
  };
}

/** A slice gives the option itself, all the options, or the provider of Kysely's own migrator. */
async function main(): Promise<void> {
  const slices = JSON.parse(fs.readFileSync(0, "utf8")) as Record<string, Slice | undefined>;
  keepDatabasesInMemory();
  redirectQframe();
  noteReads();
  if (slices.plugins)
    report(await describePlugins(slices.plugins).catch(() => ({ hasOtherPlugins: true })));
  if (slices.migrations) {
    const found = (await evaluate(slices.migrations)) as DatabaseOptions &
      Partial<MigrationProvider>;
    const migrations = (await found.getMigrations?.()) ?? found.migrations ?? found;
    report(await migrate(migrations as Migrations));
  }
  process.exit();
}

process.on("uncaughtException", fail);
main().catch(fail);
