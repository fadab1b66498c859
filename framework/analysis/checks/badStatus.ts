import { isStatus, notAStatus } from "../../rules/Status";
import { ts } from "../program/compiler";
import { unchecked, type Rule } from "./Rule";
import { outcomesOf } from "./common/outcomes";

/** A command can return something that is not a status, or nothing. */
export const badStatus: Rule = {
  code: "bad-status",
  severity: "error",
  *check(app) {
    for (const [{ name }, { status, isKnown, node }] of outcomesOf(app)) {
      if (!isKnown || isStatus(status)) continue;
      if (!ts.isBlock(node)) yield { at: node, message: `${name} returns ${notAStatus(status)}` };
      else if (mayCoverAllCases(node.statements.at(-1))) {
        const message = `Whether ${name} always returns a status could not be worked out.`;
        yield unchecked(node, message, "Add a last return, or a throw.");
      } else {
        yield {
          at: node,
          message: `${name} can reach the end of this function without returning a status.`,
        };
      }
    }
  },
};

/** A last `switch` or `else if` may cover every case in a way that no type shows. */
function mayCoverAllCases(last: ts.Statement | undefined): boolean {
  if (!last) return false;
  return ts.isSwitchStatement(last) || (ts.isIfStatement(last) && last.elseStatement !== undefined);
}
