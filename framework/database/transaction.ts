import type { Kysely } from "kysely";
import { QframeError } from "../errors";
import { Executor } from "./Executor";
import { Scope } from "./Scope";

/**
 * Runs `work` in one transaction, which every query on `db` joins that is made inside it, through
 * any service. It rolls back if `work` throws, or if `keep` says false of its result. Inside another
 * it is a savepoint.
 */
export async function transaction<Tables, Result>(
  db: Kysely<Tables>,
  work: () => Result | Promise<Result>,
  keep?: (result: Result) => boolean | Promise<boolean>,
): Promise<Result> {
  const run = async (scope: Scope): Promise<Result> => {
    await scope.session.begin({});
    const result = await work();
    const kept = keep === undefined || (await keep(result));
    scope.close();
    if (kept) await scope.commit();
    return result;
  };
  const executor = db?.getExecutor?.();
  if (executor instanceof Executor && !executor.bound) return executor.holdJoinable(run);
  // What db.transaction() and db.connection() hand out has its connection already.
  const held = await executor?.provideConnection(async (connection) => connection);
  if (held instanceof Scope) return held.nest(run);
  const message = "The first argument of transaction() must be a database from openDatabase().";
  throw new QframeError("QF_TRANSACTION", message);
}
