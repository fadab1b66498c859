import { findMisspelling, suggest } from "../../errors";
import { effectsOf } from "../domain/effects";
import { schemaOf } from "../libraries/Schema";
import { contains, methodCalledBy } from "../program/syntax";
import type { AppSummary } from "../summaries/AppSummary";
import type { CommandSummary } from "../summaries/commands/CommandSummary";
import { hole } from "../summaries/links/samples";
import type { Problem, Rule } from "./Rule";
import { mayHaveInSchema, readsByName, routeParametersOf } from "./common/fields";
import { arrivalsOf, isNeverServed } from "./common/links";
import { outcomesOf } from "./common/outcomes";
import { isKnownToScripts } from "./common/scriptWords";

/** A link or a redirect sends a parameter that its command never reads. */
export const unreadParameter: Rule = {
  code: "unread-parameter",
  severity: "warning",
  *check(app) {
    for (const { command, query, site, page } of arrivalsOf(app)) {
      if (!isNeverServed(page, app)) yield* checkNames([...query.keys()], command, site, app);
    }
    for (const [, { answer, computed, condition }] of outcomesOf(app)) {
      if (answer?.kind !== "redirect") continue;
      const to = app.commands.get(app.wiring.commands.get(answer.command)?.name ?? "");
      const keys = computed.flatMap(({ content }) =>
        content.kind === "object" ? [...content.members.keys()] : [],
      );
      const names = [...answer.given, ...keys];
      if (to && names.length > 0) yield* checkNames(names, to, app.setup.siteOf(condition!), app);
    }
  },
};

function* checkNames(
  names: readonly string[],
  command: CommandSummary,
  at: Problem["at"],
  app: AppSummary,
): Iterable<Problem> {
  for (const name of command.inputs.open ? [] : names) {
    const isRead =
      /^(cmd$|utm_)/.test(name) ||
      name.includes(hole) ||
      readsByName(command, name) ||
      routeParametersOf(command, app).includes(name) ||
      mayHaveInSchema(command, name, app);
    if (isRead) continue;
    const fields = effectsOf("schema", command.effects).flatMap(
      ({ schema }) => schemaOf(schema, app.program)?.lacks(name)?.known ?? [],
    );
    const misspelling = findMisspelling(name, [...command.inputs.names, ...fields]);
    if (!misspelling && (isKnownToScripts(name, app) || parsesOwnAddress(command))) continue;
    const fix = suggest(misspelling) || " Read it there, or leave it out.";
    yield {
      at,
      message: `This sends "${name}", which ${command.name} never reads.${fix}`,
      misspelling,
    };
  }
}

function parsesOwnAddress({ functions }: CommandSummary): boolean {
  return [...functions].some(
    (one) =>
      contains(one, (node) => methodCalledBy(node) === "getUrl") &&
      contains(one, (node) => methodCalledBy(node) === "get"),
  );
}
