import { effectsOf } from "../../domain/effects";
import type { Value } from "../../domain/model";
import { inputsOf, partsOf, trailOf } from "../../domain/values";
import type { AppProgram } from "../../program/AppProgram";
import { ts } from "../../program/compiler";
import { membersOf } from "../../program/types";
import type { AppSummary } from "../../summaries/AppSummary";
import { tablesMadeElsewhereIn } from "../data/queries";
import type { Problem } from "../Rule";

/**
 * TypeScript lets an object with more properties pass for a row, as when all of a form's data is
 * stored. Kysely takes each of them for a column.
 */
export function* surplusProperties(app: AppSummary): Iterable<Problem> {
  const databases = app.data().databases;
  if (databases.some(({ gap, hasOtherPlugins }) => gap || hasOtherPlugins)) return;
  for (const command of app.commands.values()) {
    for (const { node, table, row } of effectsOf("store", command.effects)) {
      const ways = databases.flatMap(({ scratch, spellings }) =>
        spellings.flatMap((spelling) => {
          const found = scratch.tables.get(spelling.stored(table).toLowerCase());
          return found ? { spelling, ...found } : [];
        }),
      );
      const isMadeElsewhere = ({ name }: { name: string }): boolean =>
        tablesMadeElsewhereIn(app).has(name.toLowerCase());
      if (ways.length === 0 || ways.some(isMadeElsewhere)) continue;
      const isColumn = (key: string): boolean =>
        ways.some(({ spelling, columns }) =>
          columns.some(({ name }) => name.toLowerCase() === spelling.stored(key).toLowerCase()),
        );
      for (const key of hiddenKeysOf(row, app.program).filter((key) => !isColumn(key))) {
        const message = `${command.name} passes an object with "${key}" to this query, and ${table} has no such column. Pass only the columns.`;
        yield { at: node, message, isHarmless: true };
      }
    }
  }
}

/** The keys that only types show. Those that are written out are in the query's SQL already. */
function hiddenKeysOf(row: Value, program: AppProgram): string[] {
  const { content } = row;
  if (content.kind === "list") return partsOf(row).flatMap((one) => hiddenKeysOf(one, program));
  if (content.kind === "unknown") return keysByType(row, program);
  if (content.kind !== "object" || !trailOf(row).some(ts.isObjectLiteralExpression)) return [];
  return inputsOf(row)
    .flatMap((spread) => hiddenKeysOf(spread, program))
    .filter((key) => !content.members.has(key));
}

/** A value has each property that any variable which held it is sure of. */
function keysByType(value: Value, program: AppProgram): string[] {
  const { checker } = program;
  const { Any, Unknown, Undefined } = ts.TypeFlags;
  const isSure = (property: ts.Symbol): boolean =>
    (property.flags & ts.SymbolFlags.Property) !== 0 &&
    !program.changedNames.has(property.name) &&
    !membersOf(checker.getTypeOfSymbol(property)).some(
      ({ flags }) => flags & (Any | Unknown | Undefined),
    );
  return trailOf(value)
    .filter((node) => ts.isIdentifier(node) || ts.isPropertyAccessExpression(node))
    .filter((node) => program.ownerOf(node) === "app")
    .map((node) => checker.getTypeAtLocation(node))
    .filter(
      (type) =>
        type.flags & ts.TypeFlags.Object && !type.isClass() && !checker.isArrayLikeType(type),
    )
    .filter((type) => !type.getProperty("then") && type.getCallSignatures().length === 0)
    .flatMap((type) => type.getProperties().filter(isSure))
    .map(({ name }) => name);
}
