import {
  CompiledQuery,
  Kysely,
  type DatabaseConnection,
  type Dialect,
  type Driver,
  type KyselyPlugin,
} from "kysely";
import type { Engine } from "./Engine";
import { Executor } from "./Executor";
import type { Scope } from "./Scope";

/** A Kysely instance whose queries go through `Executor`. */
export function createKysely<Tables>(
  engine: Engine,
  plugins: readonly KyselyPlugin[],
  destroy: () => Promise<void>,
): Kysely<Tables> {
  const driver = driverOf(destroy);
  const dialect: Dialect = {
    createDriver: () => driver,
    createAdapter: () => engine.adapter,
    createQueryCompiler: () => engine.createQueryCompiler(),
    createIntrospector: (db) => engine.createIntrospector(db),
  };
  const executor = new Executor(engine, engine.createQueryCompiler(), plugins);
  return new Kysely<Tables>({ config: { dialect }, dialect, driver, executor });
}

/** Kysely asks the driver only about transactions, since the executor finds the connections. */
function driverOf(destroy: () => Promise<void>): Driver {
  const savepoint = (verb: string) => async (connection: DatabaseConnection, name: string) => {
    const quoted = `\`${name.replaceAll("`", "``")}\``;
    await connection.executeQuery(CompiledQuery.raw(`${verb} ${quoted}`));
  };
  const unused = () => Promise.reject(new Error("Connections come from the executor."));
  return {
    init: async () => {},
    acquireConnection: unused,
    releaseConnection: unused,
    beginTransaction: (scope, settings) => (scope as Scope).begin(settings),
    commitTransaction: (scope) => (scope as Scope).commit(),
    rollbackTransaction: (scope) => (scope as Scope).rollBack(),
    savepoint: savepoint("savepoint"),
    rollbackToSavepoint: savepoint("rollback to"),
    releaseSavepoint: savepoint("release savepoint"),
    destroy,
  };
}
