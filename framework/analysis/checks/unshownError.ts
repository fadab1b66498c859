import { effectsOf } from "../domain/effects";
import type { Effect } from "../domain/model";
import { isConstant } from "../domain/values";
import { schemaCallsOf } from "../libraries/schemaCalls";
import type { AppSummary } from "../summaries/AppSummary";
import type { CommandSummary } from "../summaries/commands/CommandSummary";
import { deliveriesOf, type Delivery } from "../summaries/deliveries";
import type { Field } from "../summaries/html/Link";
import type { Problem, Rule } from "./Rule";

/** The steps of a schema that refuse no text. */
const lenient = new Set(
  "string boolean optional nullable nullish default prefault trim toLowerCase toUpperCase describe meta array pipe transform any unknown".split(
    " ",
  ),
);

/** A form can come back invalid with no word of what is wrong. */
export const unshownError: Rule = {
  code: "unshown-error",
  severity: "warning",
  *check(app) {
    const shown = errorsShown(app);
    for (const delivery of deliveriesOf(app)) {
      const names = shown.get(delivery.command);
      const comesBack =
        delivery.page.command === delivery.command && delivery.link.method !== "GET";
      if (comesBack && names && !names.has(undefined)) yield* checkForm(delivery, names, app);
    }
    for (const [command, names] of shown) {
      for (const { node, name } of names.has(undefined)
        ? []
        : effectsOf("fieldError", command.effects)) {
        if (name === undefined || isShown(name, names)) continue;
        const message = `No view of ${command.name} shows this error. Print <%= form.error("${name}") %> there.`;
        yield { at: node, message };
      }
    }
  },
};

/** The fields whose errors the pages of each command ask for. `undefined` stands for any. */
function errorsShown({ pages }: AppSummary): Map<CommandSummary, Set<string | undefined>> {
  const shown = new Map<CommandSummary, Set<string | undefined>>();
  for (const { command, events, role } of pages) {
    if (!command || role === "text") continue;
    const names = shown.get(command) ?? new Set();
    shown.set(command, names);
    for (const event of [...events.values()].flat()) {
      if (event.kind === "formError") names.add(event.name);
      if (event.kind === "unfinished" || (event.kind === "include" && event.isComputed))
        names.add(undefined);
    }
  }
  return shown;
}

function isShown(field: string, names: ReadonlySet<string | undefined>): boolean {
  const plain = (name: string | undefined): string | undefined => name?.replace(/\[\]$/, "");
  return [...names].some((name) => plain(name) === plain(field));
}

function* checkForm(
  delivery: Delivery,
  names: ReadonlySet<string | undefined>,
  app: AppSummary,
): Iterable<Problem> {
  const { command, form, fields } = delivery;
  const unshown = fields.filter(
    (field) => !isShown(field.name, names) && canFail(field, delivery, app),
  );
  if (unshown.length === 0 || command.effects.some(tellsOfInvalidForm)) return;
  if (names.size === 0) {
    const message = `When this form is invalid, it comes back with no word of why. Print each field's error, as in <%= form.error("${unshown[0]!.name}") %>.`;
    return yield { at: form.site, message };
  }
  for (const { site, name } of unshown) {
    const message = `When "${name}" is invalid, the form comes back with no word of why. Print <%= form.error("${name}") %> beside it.`;
    yield { at: site, message };
  }
}

/** Whether a visitor can type or pick something that the schema refuses. */
function canFail(field: Field, { schemas = [] }: Delivery, { program }: AppSummary): boolean {
  if (!field.isTyped || field.isDisabled || field.name.includes("…")) return false;
  return schemas.some((schema) => {
    if (schema.fallsBack(field.name)) return false;
    const calls = schemaCallsOf(schema.declarationsOf(field.name), program);
    return calls.some(({ name }) => !lenient.has(name));
  });
}

/** Whether a command sets a message or a variable once it knows that its form is invalid. */
function tellsOfInvalidForm(effect: Effect): boolean {
  if (
    effect.kind !== "message" &&
    !(
      effect.kind === "save" &&
      /err|problem|message|alert|notice|flash|invalid|fail|warn/i.test(effect.name)
    )
  )
    return false;
  return [...effect.path.locals.values()].some(({ content }) => {
    const [submitted, valid] = ["submitted", "valid"].map((name) =>
      content.kind === "object" ? content.members.get(name) : undefined,
    );
    return submitted && valid && isConstant(submitted, true) && isConstant(valid, false);
  });
}
