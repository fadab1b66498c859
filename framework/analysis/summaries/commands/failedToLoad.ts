import { parse } from "node:path";
import type { Wiring } from "../../../controller/wire";
import { commandKey } from "../../../routing/CommandName";

/** Whether a command is unknown only because its file has a fault, which is reported there. */
export function failedToLoad(name: string, { commands }: Wiring): boolean {
  return (
    !commands.get(name) &&
    commands.problems.some(
      ({ code, site }) =>
        code === "QF_BAD_COMMAND" && site && commandKey(parse(site.file).name) === commandKey(name),
    )
  );
}
