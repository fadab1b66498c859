import { effectsOf } from "../../domain/effects";
import type { Value } from "../../domain/model";
import { stageOn } from "../../libraries/qframe/requestState";
import type { AppSummary } from "../../summaries/AppSummary";
import type { CommandSummary } from "../../summaries/commands/CommandSummary";
import type { Problem } from "../Rule";
import { keysByParameter } from "./keys";

/** A guard admits to one row, and the command takes a child row by another parameter, whatever its parent is. */
export function* strayRows(command: CommandSummary, app: AppSummary): Iterable<Problem> {
  const { name, effects, requiredParameters, site, isComplete } = command;
  if (requiredParameters.length < 2 || !isComplete) return;
  const found = requiredParameters.flatMap((one) => keysByParameter(app)(effects).get(one) ?? []);
  for (const parent of found.filter(({ effect }) => stageOn(effect.path) === "guards")) {
    for (const {
      key: { owner },
    } of found.filter((one) => one !== parent)) {
      const link = owner.columns.find((one) => one.parent === parent.key.owner.name.toLowerCase());
      if (!link) continue;
      const isCompared = effectsOf("comparison", effects).some(({ left, right }) =>
        [left, right].some((value) => isNamedLike(value, link.name)),
      );
      const isInSql = app
        .data()
        .queriesIn(effects)
        .some(
          ({ sql, reads, writes }) =>
            [...reads, ...writes].includes(owner.name) &&
            sql
              .split(/\b(?:from|set|into)\b/i)
              .slice(1)
              .join()
              .includes(link.name),
        );
      if (isCompared || isInSql) continue;
      const message = `A guard of ${name} admits to one row of ${parent.key.owner.name}, but it takes any row of ${owner.name}. Test that ${owner.name}.${link.name} names the first.`;
      yield { at: site, message };
    }
  }
}

function isNamedLike({ content: { id } }: Value, column: string): boolean {
  const plain = (name: string): string => name.replaceAll("_", "").toLowerCase();
  return id.kind === "property" && plain(id.name) === plain(column);
}
