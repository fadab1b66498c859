import { isReservedName } from "../../request/RequestHelper";
import { ownNameFor } from "../../rules/ownNameFor";
import { effectsOf } from "../domain/effects";
import type { Rule } from "./Rule";

/** `saveVar` is given a name that views have already. */
export const reservedName: Rule = {
  code: "reserved-name",
  severity: "error",
  *check({ commands }) {
    for (const { effects } of commands.values()) {
      for (const { name, node } of effectsOf("save", effects)) {
        if (!isReservedName(name)) continue;
        const fix =
          name === "message"
            ? "Use setMessage()."
            : `Call yours "${ownNameFor(name)}", in the view too.`;
        yield { at: node, message: `Views have "${name}" already. ${fix}` };
      }
    }
  },
};
