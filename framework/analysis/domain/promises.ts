import { ts } from "../program/compiler";
import { recordEffect } from "./effects";
import type { Place, Value } from "./model";

// A promise is walked as the value that it resolves to, so only a value's history tells the two apart.

/** Whether a value is the promise of an async function, which nothing has awaited. */
export function isPending(value: Value): boolean {
  for (let step: Value | undefined = value; step; step = step.from) {
    if (step.pending !== undefined) return step.pending;
    if (step.node && ts.isAwaitExpression(step.node)) return false;
  }
  return false;
}

/** The result of a promise that `then`, `for await` or `Promise.all` waits for. */
export function awaited(promise: Value): Value {
  return { ...promise, awaited: true, pending: false };
}

/** Says that code branches on a value. That is recorded if the value is still a promise. */
export function noteTest(value: Value, at: Place): Value {
  if (isPending(value)) recordEffect(at, { kind: "testedPromise", value });
  return value;
}
