import { identity } from "../../domain/Identity";
import type { Call, Result, Value } from "../../domain/model";
import { current } from "../../domain/paths";
import { awaited } from "../../domain/promises";
import { madeAt, unknown } from "../../domain/values";

/** `then`, `catch` and `finally`. A promise is walked as the value that it resolves to. */
export function callPromiseMethod(
  _: Value,
  method: string | undefined,
  call: Call,
): Result[] | undefined {
  const { path, frame, node, self } = call;
  if (!self || (method !== "then" && method !== "catch" && method !== "finally")) return undefined;
  const promise = current(self, path);
  const run = (callback: Value | undefined, value: Value): Result[] =>
    callback ? frame.interpreter.invoke(callback, { node, frame, path, args: [value] }) : [];
  const [first, second] = call.args;
  const reason = unknown(identity.result("reason", madeAt(call)));
  if (method === "then") return [...run(first, awaited(promise)), ...run(second, reason)];
  if (method === "finally") return run(first, reason).map((end) => ({ ...end, value: promise }));
  return [{ value: promise, path }, ...run(first, reason)];
}
