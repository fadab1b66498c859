import { effectsOf } from "../domain/effects";
import type { EffectOf, Value } from "../domain/model";
import { trailOf } from "../domain/values";
import type { ts } from "../program/compiler";
import { isNamed } from "../program/syntax";
import type { Rule } from "./Rule";

/** Inside `db.transaction()`, a query goes to `db` and not to the transaction. */
export const outsideTransaction: Rule = {
  code: "outside-transaction",
  severity: "error",
  *check(app) {
    const isSqlite = (): boolean => app.data().databases.some(({ namesSqlite }) => namesSqlite);
    for (const { effects } of app.commands.values()) {
      const queries = effectsOf("query", effects);
      for (const { node, database } of effectsOf("transaction", effects)) {
        const inside = queries.filter(({ callers }) => callers.some(({ call }) => call === node));
        const isOuter = (one: Value | undefined): boolean =>
          one?.content.id === database.content.id;
        for (const query of inside.filter((one) => isOuter(one.database))) {
          // `current ?? this.db` gives the outer one only on a path that a transaction never takes.
          if (inside.some((other) => isSameCall(other, query) && !isOuter(other.database)))
            continue;
          const depth = query.callers.findIndex(({ call }) => call === node);
          const isJoined = query.callers.some(({ call }) =>
            isNamed((call as ts.CallExpression).expression, "transaction"),
          );
          if (isJoined) continue;
          yield {
            at: query.callers[depth - 1]?.call ?? trailOf(query.database)[0] ?? query.node,
            message:
              "This query goes to the database, and not to the transaction around it. SQLite refuses it, and on MySQL a rollback leaves it standing. Use the callback's argument, or transaction(db, …), which every query joins.",
            isHarmless: query.mayBeCaught || !isSqlite(),
          };
        }
      }
    }
  },
};

function isSameCall(a: EffectOf<"query">, b: EffectOf<"query">): boolean {
  return a.node === b.node && a.callers.every(({ call }, index) => call === b.callers[index]?.call);
}
