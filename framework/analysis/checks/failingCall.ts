import { isScript } from "../../rules/methods";
import { effectsOf } from "../domain/effects";
import { methodsOn } from "../libraries/qframe/requestState";
import type { Rule } from "./Rule";

/** Code uses qframe in a place where that throws, such as `requireForm()` in a guard. */
export const failingCall: Rule = {
  code: "failing-call",
  severity: "error",
  *check({ commands }) {
    for (const { effects, isReachable, methods } of commands.values()) {
      // A command that only others run is judged as a part of those.
      if (!isReachable && !isScript(methods)) continue;
      for (const { reason, node, message, path } of effectsOf("failure", effects)) {
        if (reason === "misuse" && methodsOn(path).length > 0) yield { at: node, message };
      }
    }
  },
};
