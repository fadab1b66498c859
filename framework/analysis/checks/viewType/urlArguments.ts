import { ts } from "../../program/compiler";
import { nodesIn, quote } from "../../program/syntax";
import { isObject, isPromise, presentTypesOf } from "../../program/types";
import { isViewVariable } from "../../program/viewNames";
import type { AppSummary } from "../../summaries/AppSummary";
import { parametersOf } from "../../summaries/links/samples";
import type { TypedView } from "../../summaries/views/ViewSummary";
import type { Problem } from "../Rule";

/** A view gives `url()` parameters that it cannot write into an address. */
export function* checkUrlArguments(
  { code, checker }: TypedView,
  app: AppSummary,
): Iterable<Problem> {
  const isAlways = (node: ts.Node, test: (type: ts.Type) => unknown): boolean =>
    presentTypesOf(node, checker).every(test);
  for (const { expression, arguments: args } of nodesIn(code.body, ts.isCallExpression)) {
    const [target, params] = args;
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
      if (!value) continue;
      const name = property.name && ts.isIdentifier(property.name) ? property.name.text : "";
      const isRecord = (type: ts.Type): boolean =>
        isObject(type) &&
        !checker.isArrayLikeType(type) &&
        type.getProperties().length > 0 &&
        !type.getProperty("toJSON");
      if (isAlways(value, isPromise)) {
        yield { at: value, message: `${quote(value)} is a promise. Await it before saving it.` };
      } else if (isAlways(value, isRecord)) {
        const reader = textReaderOf(target!, name, app);
        const message = `${quote(value)} is an object, but the parameter "${name}" must be text or a number.`;
        // A route's parameter makes url() throw. A command only finds the parameter empty.
        if (reader) yield { at: value, message, isHarmless: reader === "command" };
      }
    }
  }
}

/**
 * What takes a parameter as text. An object becomes fields such as `filter[soil]`, which only a
 * schema or `getParams` reads back.
 */
function textReaderOf(
  target: ts.Expression,
  name: string,
  { wiring, commands }: AppSummary,
): "route" | "command" | undefined {
  const entry = ts.isStringLiteralLike(target) ? wiring.commands.get(target.text) : undefined;
  if (!entry) return undefined;
  const routed = parametersOf(wiring.router.routesOf(entry.name));
  if (routed.some((one) => one.name === name)) return "route";
  return commands.get(entry.name)!.inputs.names.has(name) ? "command" : undefined;
}
