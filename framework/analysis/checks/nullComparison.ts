import { withoutValues } from "../../database/statements";
import { termsIn, type Term } from "../libraries/kysely/Term";
import { ts } from "../program/compiler";
import { checkedQueriesOf } from "./data/queries";
import type { Rule } from "./Rule";

const replacements = new Map([
  ["=", "is"],
  ["==", "is"],
  ["!=", "is not"],
  ["<>", "is not"],
]);

/** A query compares with `NULL` by `=` or `!=`, which holds for no row. */
export const nullComparison: Rule = {
  code: "null-comparison",
  severity: "warning",
  *check(app) {
    for (const { term, node, sql } of checkedQueriesOf(app)) {
      const found = [
        ...termsIn(term).flatMap(builtComparison),
        ...writtenOperatorsIn(sql).map((operator) => ({ at: node, operator })),
      ];
      for (const { at, operator } of found.slice(0, 1)) {
        const message = `In SQL, "${operator} null" holds for no row. Write "${replacements.get(operator)}" in place of "${operator}".`;
        yield { at, message };
      }
    }
  },
};

/** Only a `null` that is written there counts. One from a variable may be meant to match nothing. */
function builtComparison(term: Term): { at: ts.Node; operator: string }[] {
  if (term.kind !== "call" || !ts.isCallExpression(term.node)) return [];
  const [, operator, value] = term.node.arguments;
  const isComparison =
    operator && ts.isStringLiteralLike(operator) && replacements.has(operator.text);
  if (!isComparison || value?.kind !== ts.SyntaxKind.NullKeyword) return [];
  return [{ at: operator, operator: operator.text }];
}

/** A column that follows one of these words is compared. After `set` or a comma it is assigned. */
const writtenComparison =
  /\b(?:where|having|on|when|and|or|not)\b[\s(]*[\w.`"]+\s*(==?|!=|<>)\s*null\b/gi;

function writtenOperatorsIn(sql: string): string[] {
  const code = withoutValues(sql).replace(/--.*|\/\*[^]*?\*\//g, " ");
  return [...code.matchAll(writtenComparison)].map(([, operator]) => operator!);
}
