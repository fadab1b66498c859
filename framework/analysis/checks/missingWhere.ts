import { chainOf, methodOf } from "../libraries/kysely/Term";
import { ts } from "../program/compiler";
import { contains, isNamed, methodCalledBy } from "../program/syntax";
import type { Query } from "../summaries/database/Query";
import { isKeyName } from "../summaries/untrusted/StoredTexts";
import { ownQueriesOf } from "./data/changes";
import type { Rule } from "./Rule";

/** A command is told which row to change and changes them all, or which to find and takes any. */
export const missingWhere: Rule = {
  code: "missing-where",
  severity: "warning",
  *check(app) {
    for (const command of app.commands.values()) {
      const id = [...command.inputs.names].find(
        (name) => /^id$|_id$|Id$/.test(name) || command.requiredParameters.includes(name),
      );
      for (const query of ownQueriesOf(command, app)) {
        if (!["select", "update", "delete"].includes(query.verb)) continue;
        const unused = unusedParametersAround(query.node);
        const key = [query.node, query.effect.node].flatMap(unusedParametersAround).find(isKeyName);
        if (takesAnyRow(query) && unused[0]) {
          const message = `This takes the first row of all, and nothing uses "${unused[0]}". Add a where clause.`;
          yield { at: query.node, message };
        } else if (key && (query.verb === "select" || mayBeLimited(query) || !id)) {
          const message = `This ${query.verb}s rows whatever "${key}" is, which nothing uses. Add a where clause for it.`;
          yield { at: query.effect.node, message };
        }
      }
      if (!id) continue;
      const changes = ownQueriesOf(command, app).filter(
        ({ verb }) => verb === "update" || verb === "delete",
      );
      for (const {
        writes: [table],
        verb,
        node,
      } of changes) {
        // To clear a flag on every row, and then set it on one, is right.
        if (!table || changes.some((one) => one.writes.includes(table) && mayBeLimited(one)))
          continue;
        const message = `This ${verb}s every row of ${table}, though ${command.name} is given "${id}". Add a where clause.`;
        yield { at: node, message };
      }
    }
  },
};

/** A builder's clause that is computed is not in its SQL. */
function mayBeLimited({ sql, term, isPartial }: Query): boolean {
  const hasClause = chainOf(term).calls.some((call) =>
    /^(where|\$call|\$if)/.test(methodOf(call) ?? ""),
  );
  return (
    hasClause || /\b(where|join)\b/i.test(sql) || (isPartial && chainOf(term).root.kind === "tag")
  );
}

/** An order or a function such as `count` says that the first row is the one that is wanted. */
function takesAnyRow({ verb, sql, term, effect }: Query): boolean {
  const hasClause = chainOf(term).calls.some((call) =>
    /^(where|orderBy|\$)/.test(methodOf(call) ?? ""),
  );
  const takesFirst = methodCalledBy(effect.node)?.startsWith("executeTakeFirst") ?? false;
  return verb === "select" && takesFirst && !hasClause && !sql.includes("(");
}

/** Without such a parameter, the table may have just one row, as one of settings does. */
function unusedParametersAround(node: ts.Node): string[] {
  const owner = ts.findAncestor(node, ts.isFunctionLike) as ts.FunctionLikeDeclaration | undefined;
  return (owner?.parameters ?? [])
    .filter((one) => !ts.isParameterPropertyDeclaration(one, owner!))
    .flatMap(({ name }) => (ts.isIdentifier(name) ? name.text : []))
    .filter((name) => !/^_|^req(uest)?$/.test(name))
    .filter((name) => !contains(owner!.body!, (one) => isNamed(one, name)));
}
