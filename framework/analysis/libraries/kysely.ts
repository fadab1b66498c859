import { ts } from "ts-morph";
import { mayThrow } from "../domain/effects";
import type { Call, Result, Value } from "../domain/model";
import { callBack } from "../interpreter/callUnknown";
import { nodesIn } from "../program/syntax";

/** `db.transaction().execute(work)` calls `work` once, and gives its result. */
export function callKysely(_: Value, method: string | undefined, call: Call): Result[] | undefined {
  return method === "execute" || method === "transaction" ? runWork(call) : undefined;
}

/** Calls the first function among the arguments, as a transaction does. */
export function runWork(call: Call): Result[] | undefined {
  const work = call.args.find(({ content }) => content.kind === "function" || "call" in content);
  if (!work) return undefined;
  mayThrow(call);
  return callBack(work, call);
}

/** The columns that a file's queries ask not to be null, which the types of their rows do not show. */
export function columnsAskedToBePresent(file: ts.SourceFile): string[] {
  const built = nodesIn(file, ts.isCallExpression).flatMap(({ arguments: [column, operator] }) => {
    const asks = operator && ts.isStringLiteralLike(operator) && operator.text === "is not";
    return asks && ts.isStringLiteralLike(column!) ? column.text.split(".").slice(-1) : [];
  });
  const written = nodesIn(file, isSql).flatMap(({ text }) =>
    [...text.matchAll(/(\w+)\W+is not\s+null/gi)].map(([, column]) => column!),
  );
  return [...built, ...written];
}

/** A part of a tagged template, or a string that has a `where` clause. */
function isSql(node: ts.Node): node is ts.LiteralLikeNode {
  if (!ts.isStringLiteral(node) && !ts.isTemplateLiteralToken(node)) return false;
  const template = ts.findAncestor(node, ts.isExpression)!;
  const parts = nodesIn(
    template,
    (one) => ts.isStringLiteral(one) || ts.isTemplateLiteralToken(one),
  );
  return (
    ts.isTaggedTemplateExpression(template.parent) ||
    parts.some(({ text }) => /\b(where|having)\b/i.test(text))
  );
}
