import type { Call, Result, Value } from "../domain/model";
import { markup } from "../domain/texts";
import { madeAt, trailOf } from "../domain/values";
import { ts } from "../program/compiler";
import { namePathOf } from "../program/syntax";

/** As DOMPurify, sanitize-html, xss, escape-html and EJS name their functions, and as apps import them. */
const names = new Set<unknown>([
  "sanitize",
  "sanitizehtml",
  "filterxss",
  "xss",
  "escapehtml",
  "escapexml",
]);

/** A package's function that makes any text safe to print as HTML. The app's own functions are walked. */
export function callSanitiser(callee: Value, _: unknown, call: Call): Result[] | undefined {
  const { node, path, args } = call;
  const isSanitiser = (step: ts.Node): boolean =>
    names.has(namePathOf(step)?.at(-1)?.toLowerCase());
  if (!trailOf(callee).some(isSanitiser)) return undefined;
  return [
    {
      value: { ...markup(madeAt(call), { kind: "hole", node, raw: true }), node, inputs: args },
      path,
    },
  ];
}
