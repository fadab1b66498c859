import { mayHoldAnything } from "../domain/paths";
import { savedOn } from "../libraries/qframe/requestState";
import type { AppSummary } from "../summaries/AppSummary";
import type { CommandSummary } from "../summaries/commands/CommandSummary";
import { lackingParameters, parametersOf } from "../summaries/links/samples";
import { unchecked, type Rule } from "./Rule";
import { mayHaveInSchema } from "./common/fields";
import { linkFaults, parametersSent } from "./common/links";
import { outcomesOf } from "./common/outcomes";
import { describeOutcome } from "./common/wording";

/** A link, a form, a `url()` or a redirect lacks a parameter that its route requires. */
export const missingParameter: Rule = {
  code: "missing-parameter",
  severity: "error",
  *check(app) {
    yield* linkFaults("missing-parameter", app);
    const { router, commands } = app.wiring;
    for (const [from, outcome] of outcomesOf(app)) {
      const { answer, computed, path, condition } = outcome;
      if (answer?.kind !== "redirect") continue;
      const target = commands.get(answer.command)?.name ?? "";
      if (router.isHome(target)) continue;
      const objects = computed.flatMap(({ content }) =>
        content.kind === "object" && !content.open ? content : [],
      );
      const given = [...answer.given, ...objects.flatMap(({ members }) => [...members.keys()])];
      const lacking = lackingParameters(
        router.routesOf(target),
        (name) => given.includes(name) || savedOn(path).has(name) || receives(from, name, app),
      );
      if (!lacking) continue;

      const at = app.setup.siteOf(condition!);
      const wanted = `"${lacking.names.join('" and "')}", which [${lacking.route.pattern}] requires`;
      const areKnown =
        !answer.isComputed || (objects.length > 0 && objects.length === computed.length);
      if (areKnown && !mayHoldAnything.isOn(path)) {
        const message = `When ${describeOutcome(from, outcome)}, this redirect lacks ${wanted}. Save a variable of that name, or pass it to redirect().`;
        yield { at, message };
      } else yield unchecked(at, `Whether this redirect has ${wanted}, could not be worked out.`);
    }
  },
};

/** Whether the command's own request is expected to have this parameter. */
function receives(command: CommandSummary, name: string, app: AppSummary): boolean {
  return (
    command.inputs.names.has(name) ||
    parametersOf(app.wiring.router.routesOf(command.name)).some((one) => one.name === name) ||
    parametersSent(app).get(command)?.names.has(name) ||
    mayHaveInSchema(command, name, app)
  );
}
