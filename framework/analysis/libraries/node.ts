import { pathsWhere, testTruthy } from "../domain/branches";
import { mayThrow } from "../domain/effects";
import { libraryNameOf } from "../domain/Identity";
import type { Call, Result, Value } from "../domain/model";
import { unknownResult } from "../domain/values";

/** The parts of Node that decide how code goes on. */
export function callNode(callee: Value, _: unknown, call: Call): Result[] | undefined {
  const name = libraryNameOf(callee.content.id);
  const [first] = call.args;
  if (first && (name === "assert" || name === "assert.ok")) {
    mayThrow(call);
    const passing = pathsWhere(true, testTruthy(first, call.path));
    return passing.flatMap((path) => unknownResult({ ...call, path }));
  }
  // The function that it makes does what the given one does, and is known by its name.
  if (first && name?.split(".").at(-1) === "promisify" && libraryNameOf(first.content.id))
    return [{ value: first, path: call.path }];
  // The console may be shown the request, and does nothing to it.
  return name?.startsWith("console.") ? unknownResult(call) : undefined;
}
