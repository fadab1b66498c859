import { isSafe } from "../../http/messages";
import { CMD_SUCCESS } from "../../rules/Status";
import type { Effect } from "../domain/model";
import { isWrite } from "../libraries/kysely/isWrite";
import { methodsOn } from "../libraries/qframe/requestState";
import { deliveriesOf } from "../summaries/deliveries";
import type { Rule } from "./Rule";
import { outcomesOf } from "./common/outcomes";

/** A form that has been saved is answered by the backstop that shows it, so a refresh saves it again. */
export const missingRedirect: Rule = {
  code: "missing-redirect",
  severity: "warning",
  *check(app) {
    const showOwnForm = new Set(
      deliveriesOf(app)
        .filter(({ page, command, link }) => page.command === command && link.method === "POST")
        // htmx asks for a part of a page, which a refresh does not ask for again.
        .filter(({ link }) => !link.isHtmx)
        .map(({ command }) => command),
    );
    for (const [command, { status, condition, answer, methods, node }] of outcomesOf(app)) {
      const isBackstop = condition && "status" in condition && condition.status === undefined;
      if (status !== CMD_SUCCESS || !isBackstop || answer?.kind !== "view") continue;
      if (!showOwnForm.has(command) || methods.some(isSafe)) continue;
      if (!command.effects.some(changesSomething)) continue;
      const message =
        `After this success ${command.name} shows its form again, so a refresh sends it twice. ` +
        `Call addCondition("${command.name}", redirect(…), Command.CMD_SUCCESS).`;
      yield { at: node, message };
    }
  },
};

/** A form that only computes something, or shows a preview, may well stay on its page. */
function changesSomething(effect: Effect): boolean {
  const changes =
    (effect.kind === "query" && isWrite(effect)) ||
    effect.kind === "message" ||
    (effect.kind === "session" && effect.method !== "get");
  return changes && !methodsOn(effect.path).some(isSafe);
}
