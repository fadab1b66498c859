import { setTimeout as sleep } from "node:timers/promises";
import type { Kysely, Migration } from "kysely";
import { QframeError } from "../../errors";
import type { Logger } from "../../log/Logger";
import { pendingStop } from "../../log/openingApp";
import type { Scope } from "../Scope";
import { SqliteEngine } from "../sqlite/SqliteEngine";
import { History } from "./History";
import { MysqlRunner } from "./MysqlRunner";
import { adviceOnUnfinished, migrationFailure, type Runner } from "./Runner";
import { SqliteRunner } from "./SqliteRunner";

export type Migrations = Readonly<Record<string, Migration>>;

export interface MigrationStatus {
  readonly name: string;
  /** `unknown` has run, and the app lacks it. `unfinished` stopped after part of it was committed. */
  readonly state: "ran" | "due" | "unknown" | "unfinished";
  readonly ranAt: string | undefined;
}

const pollMs = 50;
const stopSignals = ["SIGINT", "SIGTERM"] as const;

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

/** Runs an app's migrations, while other processes wait for their turn. After a failure, close `db`. */
export class Migrator {
  constructor(
    private readonly db: Kysely<unknown>,
    private readonly migrations: Migrations,
    private readonly log: Logger,
  ) {}

  /** Runs what is due, and resolves to the names. Only with `retry` is an unfinished one run again. */
  up(retry: boolean): Promise<string[]> {
    return this.#connected(async (db, runner) => {
      let history = await this.#history(db);
      // Most starts have nothing to run, and need not wait for a lock or be allowed to write.
      const unfinished = [...(await runner.unfinished()).keys()];
      if (
        history.due.length > 0 ||
        unfinished.some((name) => Object.hasOwn(this.migrations, name))
      ) {
        await this.#lock(runner);
        history = await this.#history(db);
        history.check();
        await this.#runDue(db, runner, history, retry);
        await runner.finish();
      } else history.check();
      if (history.unknown.length > 0) {
        const message =
          "The database has had migrations that this release lacks, and is used as it is";
        this.log.warn({ migrations: history.unknown }, message);
      }
      return history.due;
    });
  }

  /** Undoes the last migration, and resolves to its name if there was one. */
  down(): Promise<string | undefined> {
    return this.#connected(async (db, runner) => {
      await this.#lock(runner);
      const history = await this.#history(db);
      const name = [...history.ran.keys()].at(-1);
      const later = [...(await runner.unfinished()).keys()].find((other) => other !== name);
      if (later !== undefined) throw cannotUndo(later, "it is unfinished. Finish it first");
      if (name !== undefined) {
        if (history.unknown.includes(name))
          throw cannotUndo(name, "the app lacks it. Use the release that has it");
        const migration = this.migrations[name]!;
        if (typeof migration.down !== "function") throw cannotUndo(name, "it has no down()");
        await runner.run({
          name,
          change: async () => migration.down!(db),
          record: () => history.remove(name),
        });
      }
      await runner.finish();
      return name;
    });
  }

  /** Lists the app's migrations and the database's. It changes nothing. */
  status(): Promise<MigrationStatus[]> {
    return this.#connected(async (db, runner) => {
      const { ran, due, unknown } = await this.#history(db);
      const unfinished = await runner.unfinished();
      const stateOf = (name: string) => {
        if (unfinished.has(name)) return "unfinished";
        if (unknown.includes(name)) return "unknown";
        return ran.has(name) ? "ran" : "due";
      };
      const names = new Set([...ran.keys(), ...due, ...unfinished.keys()]);
      return [...names]
        .sort()
        .map((name) => ({ name, state: stateOf(name), ranAt: ran.get(name) }));
    });
  }

  async #runDue(
    db: Kysely<unknown>,
    runner: Runner,
    history: History,
    retry: boolean,
  ): Promise<void> {
    for (const [name, whatRan] of await runner.unfinished()) {
      if (history.ran.has(name)) {
        const remedy = 'Mend its down(), and run "qframe migrate --down".';
        throw new QframeError(
          "QF_MIGRATION_FAILED",
          `The undoing of the migration "${name}" did not finish. ${whatRan}\n${remedy}`,
        );
      }
      if (!retry) {
        throw new QframeError(
          "QF_MIGRATION_FAILED",
          `The migration "${name}" did not finish. ${adviceOnUnfinished(whatRan)}`,
        );
      }
      // It has been renamed or dropped since.
      if (!history.due.includes(name)) await runner.forget(name);
    }
    await history.createTable();
    for (const name of history.due) {
      const migration = this.migrations[name]!;
      await runner.run({
        name,
        change: async () => migration.up(db),
        record: () => history.add(name),
      });
    }
  }

  #history(db: Kysely<unknown>): Promise<History> {
    return History.read(db, Object.keys(this.migrations));
  }

  /** Another process's migration may take any time, so only a signal ends this wait. */
  async #lock(runner: Runner): Promise<void> {
    if (await runner.tryLock()) return;
    let signal: string | undefined;
    const stop = (name: string) => void (signal = name);
    // Without a listener a signal ends the process by itself, and adding one would prevent that.
    for (const name of stopSignals) if (process.listenerCount(name) > 0) process.on(name, stop);
    try {
      this.log.warn("Waiting for another process, which is migrating or has locked this database");
      do {
        await sleep(pollMs);
        signal ??= pendingStop.signal;
        if (signal)
          throw new QframeError(
            "QF_MIGRATION_FAILED",
            `${signal} ended the wait for another process's migration. None was run.`,
          );
      } while (!(await runner.tryLock()));
    } finally {
      for (const name of stopSignals) process.off(name, stop);
    }
  }

  async #connected<T>(work: (db: Kysely<unknown>, runner: Runner) => Promise<T>): Promise<T> {
    try {
      return await this.db.connection().execute(async (db) => {
        const { session } = await db
          .getExecutor()
          .provideConnection(async (scope) => scope as Scope);
        const { engine } = session;
        return work(
          db,
          engine instanceof SqliteEngine
            ? new SqliteRunner(db, engine)
            : new MysqlRunner(db, session),
        );
      });
    } catch (cause) {
      throw cause instanceof QframeError ? cause : migrationFailure("The migrations", cause);
    }
  }
}

function cannotUndo(name: string, reason: string): QframeError {
  return new QframeError(
    "QF_MIGRATION_FAILED",
    `The migration "${name}" cannot be undone: ${reason}.`,
  );
}
