import { ts } from "../../program/compiler";
import { nodesIn } from "../../program/syntax";
import type { TypedView } from "../../summaries/views/ViewSummary";
import type { Problem } from "../Rule";

/** A view reads `this.title`, as some Express apps do. Its `this` is undefined. */
export function* checkUsesOfThis({ code }: TypedView): Iterable<Problem> {
  const hasOwnThis = (node: ts.Node): boolean =>
    (ts.isFunctionLike(node) && !ts.isArrowFunction(node)) || ts.isClassLike(node);
  for (const read of nodesIn(code.body, ts.isPropertyAccessExpression)) {
    if (read.expression.kind !== ts.SyntaxKind.ThisKeyword || read.questionDotToken) continue;
    if (ts.findAncestor(read, hasOwnThis) !== code.body.parent) continue;
    yield { at: read, message: `A view has no "this". Write locals.${read.name.text}.` };
  }
}
