import { effectsOf } from "../domain/effects";
import type { AppSummary } from "../summaries/AppSummary";
import type { CommandSummary } from "../summaries/commands/CommandSummary";
import { hole, parametersOf } from "../summaries/links/samples";
import type { Rule } from "./Rule";
import { parametersSent } from "./common/links";
import { outcomesOf } from "./common/outcomes";

/**
 * `requireInt` asks for a name that nothing sends, so the page is always a 404. A link from outside
 * the app could send it, so it counts only where the route has a parameter that was meant instead.
 */
export const neverSent: Rule = {
  code: "never-sent",
  severity: "warning",
  *check(app) {
    for (const command of app.commands.values()) {
      const { names, open } = command.inputs;
      const routed = parametersOf(app.wiring.router.routesOf(command.name));
      const unread = routed.find(({ name, type }) => type === "int" && !names.has(name));
      if (!unread || open) continue;
      for (const { node, name, required } of effectsOf("parameter", command.effects)) {
        if (
          !required ||
          !name ||
          routed.some((one) => one.name === name) ||
          isSent(name, command, app)
        )
          continue;
        const message = `Nothing sends "${name}" to ${command.name}, so this ends in the 404 page. Did you mean "${unread.name}", from its route?`;
        yield { at: node, message, misspelling: { written: name, meant: unread.name } };
      }
    }
  },
};

function isSent(name: string, to: CommandSummary, app: AppSummary): boolean {
  const sent = parametersSent(app).get(to);
  if (sent && (sent.open || [...sent.names].some((one) => one === name || one.includes(hole))))
    return true;
  return [...outcomesOf(app)].some(
    ([, { answer }]) =>
      answer?.kind === "redirect" &&
      app.wiring.commands.get(answer.command)?.name === to.name &&
      (answer.isComputed || answer.given.includes(name)),
  );
}
