import { isReservedName } from "../../request/RequestHelper";
import { remedyForReserved } from "../../rules/remedyForReserved";
import { effectsOf } from "../domain/effects";
import type { Rule } from "./Rule";

/** `saveVar` is given a name that views have already. */
export const reservedName: Rule = {
  code: "reserved-name",
  severity: "error",
  *check({ commands }) {
    for (const { effects } of commands.values()) {
      for (const { name, node } of effectsOf("save", effects)) {
        if (isReservedName(name)) yield { at: node, message: remedyForReserved(name) };
      }
    }
  },
};
