import { wire } from "../controller/wire";
import type { Migrator } from "../database/migrations/Migrator";
import { takeOverMigrations } from "../database/openDatabase";
import { QframeError } from "../errors";
import { safeLogger } from "../log/Logger";
import { openWithLog } from "../log/openingApp";
import type { App } from "./findApp";
import { loadApp } from "./loadApp";

interface MigrateOptions {
  status?: boolean;
  down?: boolean;
}

/** Calls the app's `open()` as far as its first database with migrations, and works on those. */
export async function migrate(app: App, options: MigrateOptions): Promise<number> {
  const reached = new Promise<{ migrator: Migrator; close: () => Promise<void> }>((resolve) =>
    takeOverMigrations((migrator, db) => {
      resolve({ migrator, close: () => db.destroy() });
      // The rest of open() may need a schema that is not there, and may start workers.
      return new Promise(() => {});
    }),
  );
  const resources = await loadApp(app);
  // A missing view is no reason to leave a database as it is, so the wiring's problems are not read.
  const { settings, registry } = await wire(resources, { root: app.root });
  const { closers } = registry;
  try {
    const opened = openWithLog(safeLogger(settings.logger, {}), () => resources.open());
    const database = await Promise.race([reached, opened]);
    if (!database) {
      throw new QframeError(
        "QF_CLI",
        "The app's open() calls no openDatabase(dsn, { migrations }).",
      );
    }
    closers.push(database.close);
    process.stdout.write(`${(await work(database.migrator, options)).join("\n")}\n`);
    return 0;
  } finally {
    for (const close of closers.splice(0).reverse()) await close();
  }
}

/** Does what the options ask, and resolves to the lines that say so. */
async function work(migrator: Migrator, { status, down }: MigrateOptions): Promise<string[]> {
  if (status) {
    const all = await migrator.status();
    const width = Math.max(...all.map(({ name }) => name.length));
    const lines = all.map(({ name, state, ranAt = "" }) =>
      `${state.padEnd(10)}  ${name.padEnd(width)}  ${ranAt}`.trimEnd(),
    );
    return lines.length > 0 ? lines : ["There are no migrations."];
  }
  if (down) {
    const name = await migrator.down();
    return [
      name === undefined ? "No migration has run." : `Undid ${name}. The next start runs it again.`,
    ];
  }
  const names = await migrator.up(true);
  return names.length > 0 ? names.map((name) => `Ran ${name}`) : ["No migration is due."];
}
