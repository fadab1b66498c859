import { effectsOf } from "../domain/effects";
import type { EffectOf } from "../domain/model";
import { current } from "../domain/paths";
import { partsOf } from "../domain/values";
import type { AppSummary } from "../summaries/AppSummary";
import type { CommandSummary } from "../summaries/commands/CommandSummary";
import { deliveriesOf, type Delivery } from "../summaries/deliveries";
import type { Rule } from "./Rule";

/** A form for editing a row starts with one of its fields blank, so saving wipes that column. */
export const unfilledField: Rule = {
  code: "unfilled-field",
  severity: "warning",
  *check(app) {
    for (const delivery of deliveriesOf(app)) {
      const { command, page } = delivery;
      const reads = page.command === command ? effectsOf("schema", command.effects) : [];
      const filled = reads.map(namesFilledBy);
      const read = reads.find((_, index) => filled[index]?.length);
      if (!read || filled.includes(undefined)) continue;
      for (const name of fieldsShownFromForm(delivery)) {
        if (filled.flat().includes(name) || !updatesColumn(command, name, app)) continue;
        const message = `These initial values lack "${name}", so its field starts blank, and saving overwrites what was stored. Add it.`;
        yield { at: read.initial!.node ?? read.node, message };
      }
    }
  },
};

/** The keys of initial values that come from somewhere, such as a row. It is missing if they are not known. */
function namesFilledBy({ initial, path }: EffectOf<"schema">): string[] | undefined {
  if (!initial) return [];
  const values = current(initial, path);
  const { content } = values;
  if (content.kind === "constant") return [];
  if (content.kind !== "object" || content.open) return undefined;
  const areDefaults = partsOf(values).every((one) => one.content.kind === "constant");
  return areDefaults ? [] : [...content.members.keys()];
}

/** A password or a file is never shown again. */
function fieldsShownFromForm({ page, fields, schemas = [] }: Delivery): Set<string> {
  const shown = [...page.events.values()]
    .flat()
    .flatMap((event) => (event.kind === "formField" && event.isValue ? event.name : []));
  const typed = fields.filter(
    ({ isTyped, isFile, type }) => isTyped && isFile === false && type !== "password",
  );
  const names = typed.map(({ name }) => name).filter((name) => shown.includes(name));
  return new Set(names.filter((name) => schemas.some((schema) => schema.names.includes(name))));
}

function updatesColumn({ effects }: CommandSummary, field: string, app: AppSummary): boolean {
  const isColumn = (name: string): boolean => plain(name) === plain(field);
  const updated = app
    .data()
    .queriesIn(effects)
    .filter(({ verb }) => verb === "update")
    .flatMap(({ writes, database }) =>
      writes.filter((table) =>
        database?.scratch.tables
          .get(table.toLowerCase())
          ?.columns.some(({ name }) => isColumn(name)),
      ),
    );
  return effectsOf("store", effects).some(({ table, row, path }) => {
    const { content } = current(row, path);
    const mayHoldIt =
      content.kind !== "object" || content.open || [...content.members.keys()].some(isColumn);
    return mayHoldIt && updated.some((one) => plain(one) === plain(table));
  });
}

/** A name in camel case is the same as in snake case. */
function plain(name: string): string {
  return name.replaceAll("_", "").toLowerCase();
}
