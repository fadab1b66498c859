import { ts } from "ts-morph";
import { nodesIn, quote } from "../../program/syntax";
import { isObject, isPromise, presentTypesOf } from "../../program/types";
import { isViewVariable } from "../../program/viewNames";
import type { TypedView } from "../../summaries/views/ViewSummary";
import type { Problem } from "../Rule";

/** A view gives `url()` parameters that it cannot write into an address. */
export function* checkUrlArguments({ code, checker }: TypedView): Iterable<Problem> {
  const isAlways = (node: ts.Node, test: (type: ts.Type) => unknown): boolean =>
    presentTypesOf(node, checker).every(test);
  for (const { expression, arguments: args } of nodesIn(code.body, ts.isCallExpression)) {
    const [, params] = args;
    if (!params || !isViewVariable(expression, "url")) continue;
    if (
      isAlways(params, ({ flags }) => flags & (ts.TypeFlags.StringLike | ts.TypeFlags.NumberLike))
    ) {
      yield {
        at: params,
        message: `url() takes its parameters by name, as in { id: ${quote(params, "…")} }.`,
      };
    }
    for (const property of ts.isObjectLiteralExpression(params) ? params.properties : []) {
      const value = ts.isPropertyAssignment(property) ? property.initializer : property.name;
      const isRecord = (type: ts.Type): boolean =>
        isPromise(type) ||
        (isObject(type) && !checker.isArrayLikeType(type) && type.getProperties().length > 0);
      if (!value || !isAlways(value, isRecord)) continue;
      yield {
        at: value,
        message: `${quote(value)} is an object, but a parameter of url() must be text or a number.`,
      };
    }
  }
}
