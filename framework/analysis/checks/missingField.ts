import { fieldKeys } from "../../rules/fieldKeys";
import type { AppSummary } from "../summaries/AppSummary";
import { deliveriesOf, type Delivery } from "../summaries/deliveries";
import { mayAddField } from "../summaries/html/scripts";
import { scriptsOf } from "../summaries/links/PublicFiles";
import { unchecked, type Problem, type Rule } from "./Rule";
import { routeParametersOf, sends, unreadFields, unsentFields } from "./common/fields";

/** A schema requires a field that its form lacks, so the form is never valid. */
export const missingField: Rule = {
  code: "missing-field",
  severity: "error",
  *check(app) {
    for (const delivery of deliveriesOf(app)) {
      yield* checkUnsent(delivery, app);
      yield* checkNameless(delivery, app);
      yield* noteDisabled(delivery);
    }
  },
};

function* checkUnsent(delivery: Delivery, app: AppSummary): Iterable<Problem> {
  const { command, form, schemas = [] } = delivery;
  for (const name of unsentFields(delivery)) {
    // A misspelt field is reported as that.
    if (unreadFields(delivery, app).some(({ meant }) => fieldKeys(name).includes(meant!))) continue;
    if (
      delivery.open ||
      asksForSomethingElse(delivery, app) ||
      schemas.some((one) => one.isPreprocessed(name)) ||
      scriptsOf(form, app.publicFiles).some((script) => mayAddField(script, name))
    ) {
      yield unchecked(
        form.site,
        `Whether this form needs and sends "${name}" could not be worked out.`,
      );
    } else {
      const message = `${command.name} requires "${name}", but this form has no such field. Add one, or make it optional in the schema.`;
      yield { at: form.site, message };
    }
  }
}

/** A button lacks the name by which the others choose, or an input lacks that of an optional field. */
function* checkNameless(delivery: Delivery, app: AppSummary): Iterable<Problem> {
  const { command, form, fields, nameless, schemas = [], open, isShared } = delivery;
  if (open || isShared || form.hasHandler || unsentFields(delivery).length > 0) return;
  const inputs = fields.filter(({ isButton }) => !isButton);
  const known = schemas.flatMap(({ names }) => names);
  const chosen = known.find((name) => sends(fields, name) && !sends(inputs, name));
  const isRequired = schemas.length === 1 && schemas[0]!.required().includes(chosen!);
  const given = [...routeParametersOf(command, app), ...delivery.query.keys()];
  const unsent = (schemas.length === 1 ? schemas[0]!.names : []).filter(
    (name) => !sends(fields, name) && !given.includes(name),
  );
  // A file input without a name is a script's.
  for (const { site, isButton, value } of nameless.filter(({ isFile }) => !isFile)) {
    const name = isButton ? chosen : unsent.length === 1 && unsent[0];
    if (!name || scriptsOf(form, app.publicFiles).some((script) => mayAddField(script, name)))
      continue;
    // A button without a name may be the plain way, beside a "preview" or a "delete".
    const isChoice =
      value !== undefined && schemas.some((one) => one.choices(name)?.includes(value));
    if (isButton && !isRequired && !isChoice) continue;
    const message = `This ${isButton ? "button" : "field"} has no name, so ${command.name} does not get "${name}" from it. Add name="${name}".`;
    yield { at: site, message, isHarmless: true };
  }
}

/** A form may tell the command to do something else, for which it reads no schema. */
function asksForSomethingElse(
  { command, fields, query, schemas = [] }: Delivery,
  app: AppSummary,
): boolean {
  const routed = routeParametersOf(command, app);
  const names = [...fields.map(({ name }) => name), ...query.keys()];
  return (
    !fields.some(({ name }) => schemas.some((schema) => schema.has(name))) &&
    names.some((name) => command.inputs.names.has(name) && !routed.includes(name))
  );
}

function* noteDisabled({ command, form, fields, schemas }: Delivery): Iterable<Problem> {
  const enabled = fields.filter(({ isDisabled }) => !isDisabled);
  for (const name of schemas?.length === 1 ? schemas[0]!.required() : []) {
    if (!sends(fields, name) || sends(enabled, name)) continue;
    const message = `${command.name} requires "${name}", whose field is disabled. Whether a script enables it is unchecked.`;
    yield unchecked(form.site, message, "A field that is readonly is still sent.");
  }
}
