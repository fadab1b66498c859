import { Command } from "../../../command/Command";
import type { Status } from "../../../rules/Status";
import { identity } from "../../domain/Identity";
import type { Value } from "../../domain/model";
import { constant, native, nativeFunction, unknown, unknownResult } from "../../domain/values";
import { runWork } from "../kysely";
import { execute } from "./execute";
import type { GuardedFolder } from "./guards";
import { provide } from "./provide";

/** The value of a name that one of qframe's entry points exports. */
export function qframeExport(name: string, folders: () => readonly GuardedFolder[]): Value {
  const id = identity.named("library", name);
  switch (name) {
    case "Command": {
      const executor = nativeFunction("execute", (call) => execute(call, folders()));
      return native(id, {
        member: (member) => (member === "execute" ? executor : staticOfCommand(member)),
      });
    }
    case "provide":
      return native(id, { call: provide });
    case "anyone":
      return native(id, { call: ({ node, path }) => [{ value: constant(true, node), path }] });
    case "transaction":
      return native(id, { call: (call) => runWork(call) ?? unknownResult(call) });
    default:
      // The compiler resolves `exports.OK = Command.CMD_SUCCESS` to the constant itself.
      return isStatusName(name) ? staticOfCommand(name) : unknown(id);
  }
}

function isStatusName(name: string): boolean {
  return name.startsWith("CMD_") && name in Command;
}

function staticOfCommand(name: string): Value {
  return constant(
    isStatusName(name) ? (Command[name as keyof typeof Command] as Status) : undefined,
  );
}
