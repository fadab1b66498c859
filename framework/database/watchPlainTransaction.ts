import { CompiledQuery } from "kysely";
import type { Caller } from "./Caller";
import type { Engine } from "./Engine";
import { verbOf } from "./statements";

/** For each database with a transaction that plain SQL began, what cancels its rollback. */
const watched = new WeakMap<Engine, () => void>();

/**
 * Sees a statement that ran outside any session. Past its deadline a request can send neither
 * `commit` nor `rollback`, and a transaction that its `begin` left open would swallow all later writes.
 */
export function watchPlainTransaction(
  engine: Engine,
  sql: string,
  caller: Caller | undefined,
): void {
  const verb = verbOf(sql);
  const begins = verb === "begin" || verb === "start";
  const ends = verb === "commit" || verb === "end" || (verb === "rollback" && !/\bto\b/i.test(sql));
  if (!begins && !ends) return;
  watched.get(engine)?.();
  if (!begins || !caller) return;
  const rollBack = async () => engine.execute(CompiledQuery.raw("rollback"), undefined, false);
  // This fails only if the transaction or the database has ended already.
  watched.set(
    engine,
    caller.onDeadline(() => void rollBack().catch(() => {})),
  );
}
