import { savedOn } from "../commands/requestState";
import { Schema } from "../commands/Schema";
import type { Remark } from "../Finding";
import { lacking, parametersOf } from "../links/samples";
import type { CommandModel, Model } from "../Model";
import { escapedSlot } from "../walk/paths";
import { describeOutcome } from "./wording";

/** A redirect lacks a required route parameter, or has no address to go to. */
export function* checkRedirects(model: Model): Iterable<Remark> {
  const { router } = model.wiring;
  const sent = parametersSent(model);
  for (const { from, outcome, site, command, names } of model.redirects) {
    const routes = router.routesOf(command);
    if (outcome.idle || router.isHome(command)) continue;
    if (routes.length === 0 && model.commands.get(command)?.internal) {
      yield {
        site,
        code: "broken-link",
        message: `No URL leads to ${command}: it is internal and has no route.`,
      };
    }
    const saved = savedOn(outcome.path);
    const missing = lacking(
      routes,
      (name) =>
        names?.includes(name) ||
        saved.has(name) ||
        sent.get(from)?.has(name) ||
        receives(from, name, model),
    );
    if (!missing) continue;
    const wanted = `"${missing.names.join('" and "')}", which [${missing.route.pattern}] requires`;
    yield !names || outcome.path.slots.has(escapedSlot)
      ? {
          site,
          code: "unchecked",
          message: `Whether this redirect has ${wanted}, could not be worked out.`,
        }
      : {
          site,
          code: "missing-parameter",
          message: `When ${describeOutcome(from, outcome)}, this redirect lacks ${wanted}. Save a variable of that name, or pass it to redirect().`,
        };
  }
}

/** Whether the command expects its own request to have this parameter. */
function receives(
  { name: command, inputs }: CommandModel,
  name: string,
  { wiring, sources }: Model,
): boolean {
  return (
    inputs.names.has(name) ||
    parametersOf(wiring.router.routesOf(command)).some((one) => one.name === name) ||
    inputs.schemas.some(({ schema }) => !Schema.of(schema, sources)?.lacks(name))
  );
}

/** The parameters that links and forms send to each command. */
function parametersSent({ pages }: Model): Map<CommandModel, Set<string>> {
  const sent = new Map<CommandModel, Set<string>>();
  for (const { destinations = [], form } of pages.flatMap(({ links }) => links)) {
    for (const one of destinations) {
      if (one.kind !== "command") continue;
      const names = sent.get(one.command) ?? new Set();
      for (const name of [...one.query, ...(form?.fields.map((field) => field.name) ?? [])])
        names.add(name);
      sent.set(one.command, names);
    }
  }
  return sent;
}
