import { recordEffect } from "../../domain/effects";
import type { Call, Value } from "../../domain/model";
import { madeAt, record, stringOf } from "../../domain/values";
import { writingMethods } from "./isWrite";
import { chainOf, methodOf, termOf } from "./Term";

/** Records the row that `values` or `set` is given, so that its text can be followed to those who read it. */
export function recordStore(callee: Value, method: string | undefined, call: Call): void {
  const term = (method === "values" || method === "set") && termOf(callee);
  const start = term && chainOf(term).calls.find((one) => writingMethods.has(methodOf(one)));
  const table = start ? start.args[0] : undefined;
  const [first, second] = call.args;
  if (table?.kind !== "constant" || !first) return;
  const column = stringOf(first);
  const row = column && second ? record(madeAt(call), [[column, second]]) : first;
  recordEffect(call, { kind: "store", table: `${table.value}`, row });
}
