import { effectsOf } from "../domain/effects";
import { chainOf, termOf } from "../libraries/kysely/Term";
import { isInside } from "../program/syntax";
import { whereDropped } from "./data/whereDropped";
import type { Rule } from "./Rule";

/** A query is built and never run, or a clause is added and its result thrown away. */
export const unrunQuery: Rule = {
  code: "unrun-query",
  severity: "warning",
  *check(app) {
    const { unreached, inMigrations } = app.data();
    const all = [
      ...[...app.commands.values()].map(({ effects }) => effects),
      app.setup.effects,
      unreached,
      inMigrations,
    ];
    for (const { node, query, callers } of all.flatMap((effects) => effectsOf("built", effects))) {
      const at = whereDropped(node, "builder", callers, app.program);
      if (!at) continue;
      const { root, calls } = chainOf(termOf(query)!);
      const isClause = at === node && !isInside(calls[0]!.node, node);
      yield {
        at,
        message: isClause
          ? "This gives a new query and leaves the old one as it is, so it has no effect. Assign the result, or call execute() on it."
          : `This query is built and never run. Call execute(${root.kind === "tag" ? "db" : ""}) on it.`,
      };
    }
  },
};
