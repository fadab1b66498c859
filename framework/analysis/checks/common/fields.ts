import { findMisspelling, type Misspelling } from "../../../errors";
import { fieldKeys } from "../../../rules/fieldKeys";
import { anyKey, schemaOf } from "../../libraries/Schema";
import type { AppSummary } from "../../summaries/AppSummary";
import type { CommandSummary } from "../../summaries/commands/CommandSummary";
import type { Delivery } from "../../summaries/deliveries";
import type { Field } from "../../summaries/html/Link";
import { hole, parametersOf, patternOf } from "../../summaries/links/samples";

/** Whether one of these fields, whose names may be partly computed, sends this name. */
export function sends(fields: readonly Field[], wanted: string): boolean {
  return fields.some(({ name }) => {
    const sent = fieldKeys(name.replaceAll(anyKey, hole));
    return fieldKeys(wanted).every((key, index) => {
      const own = sent[index];
      return own === key || (own?.includes(hole) && patternOf(own).test(key));
    });
  });
}

export function readsByName({ inputs }: CommandSummary, name: string): boolean {
  return inputs.names.has(name) || (name.endsWith("[]") && inputs.names.has(name.slice(0, -2)));
}

/** Whether one of a command's schemas has this field, or may have it. */
export function mayHaveInSchema(
  { inputs }: CommandSummary,
  name: string,
  { program }: AppSummary,
): boolean {
  return inputs.schemas.some(({ schema }) => schemaOf(schema, program)?.has(name) ?? true);
}

/** The parameters of a command's routes, and of those that it redirects to, which come from its request. */
export function routeParametersOf(
  { name, outcomes }: CommandSummary,
  { wiring }: AppSummary,
): string[] {
  const onward = outcomes.flatMap(({ answer }) =>
    answer?.kind === "redirect" ? (wiring.commands.get(answer.command)?.name ?? []) : [],
  );
  const routes = [...new Set([name, ...onward])].flatMap((one) => wiring.router.routesOf(one));
  return parametersOf(routes).map((parameter) => parameter.name);
}

/** The fields of a form that nothing reads, each with the name that was likely meant. */
export function unreadFields(
  delivery: Delivery,
  app: AppSummary,
): { field: Field; meant?: string; misspelling: Misspelling | undefined }[] {
  const { command, fields, schemas = [], buttonCommands, isShared } = delivery;
  const known = ["cmd", "_charset_", ...routeParametersOf(command, app)];
  const isRead = ({ name, isButton }: Field): boolean =>
    isButton ||
    known.includes(name) ||
    fieldKeys(name)[0]!.includes(anyKey) ||
    readsByName(command, name) ||
    schemas.some((schema) => schema.has(name)) ||
    buttonCommands.some(
      (one) => one.inputs.open || readsByName(one, name) || mayHaveInSchema(one, name, app),
    );

  return (isShared ? [] : fields.filter((field) => !isRead(field))).map((field) => {
    const { key = field.name, known: keys = [] } = schemas[0]?.lacks(field.name) ?? {};
    const unsent = [...keys, ...command.inputs.names].filter((name) => !sends(fields, name));
    const misspelling = findMisspelling(key, unsent);
    return { field, misspelling, meant: keys.find((name) => name === misspelling?.meant) };
  });
}

/** The required fields that a form lacks. Of several schemas, it is held to the one that it comes closest to. */
export function unsentFields({ schemas = [], fields }: Delivery): readonly string[] {
  const each = schemas.map((schema) => schema.required().filter((name) => !sends(fields, name)));
  return each.sort((a, b) => a.length - b.length)[0] ?? [];
}
