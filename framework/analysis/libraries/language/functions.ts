import type { Call, Result, Value } from "../../domain/model";
import { current } from "../../domain/paths";
import { itemsOf, madeAt, native } from "../../domain/values";

/** `call`, `apply` and `bind`. */
export function callFunctionMethod(
  _: Value,
  method: string | undefined,
  call: Call,
): Result[] | undefined {
  const target = call.self && current(call.self, call.path);
  if (!target || (target.content.kind !== "function" && !("call" in target.content)))
    return undefined;
  const { interpreter } = call.frame;
  const [self, ...rest] = call.args;
  if (method === "call") return interpreter.invoke(target, { ...call, self, args: rest });
  if (method === "apply" && rest[0]?.content.kind === "list") {
    return interpreter.invoke(target, { ...call, self, args: itemsOf(rest[0]) });
  }
  if (method !== "bind") return undefined;
  const bound = (later: Call): Result[] =>
    interpreter.invoke(target, { ...later, self, args: [...rest, ...later.args] });
  return [{ value: native(madeAt(call), { call: bound }), path: call.path }];
}
