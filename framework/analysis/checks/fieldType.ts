import { fieldKeys } from "../../rules/fieldKeys";
import type { Value } from "../domain/model";
import { schemaOf, type Schema } from "../libraries/Schema";
import { converts } from "../libraries/validators";
import type { AppProgram } from "../program/AppProgram";
import { ts } from "../program/compiler";
import { deliveriesOf, type Delivery } from "../summaries/deliveries";
import { unchecked, type Problem, type Rule } from "./Rule";
import { isNeverServed, parametersSent } from "./common/links";

const fixes = {
  Date: "Take text, or convert it: in zod, z.iso.date() or z.coerce.date().",
  bigint: "Take a number, or convert it: in zod, z.coerce.bigint().",
  Set: "Take a list.",
  Map: "Take a record.",
};

/** A schema takes only what no request holds, or an input sends another kind than its field takes. */
export const fieldType: Rule = {
  code: "field-type",
  severity: "error",
  *check(app) {
    for (const command of app.commands.values()) {
      const sent = [...(parametersSent(app).get(command)?.names ?? [])].flatMap((name) =>
        fieldKeys(name),
      );
      for (const { schema } of command.inputs.schemas)
        yield* checkSchema(schema, sent, app.program);
    }
    for (const delivery of deliveriesOf(app)) {
      const isHarmless = isNeverServed(delivery.page, app);
      for (const problem of checkInputs(delivery, app.program)) yield { ...problem, isHarmless };
    }
  },
};

/** `sent` are the keys that links and forms send. An optional field that none of them sends breaks nothing. */
function* checkSchema(
  schema: Value,
  sent: readonly string[],
  program: AppProgram,
): Iterable<Problem> {
  for (const { field, kind } of schemaOf(schema, program)?.unsendable() ?? []) {
    const node = field.declarations?.find((one) => program.ownerOf(one) === "app");
    if (node && converts(node, program)) continue;
    if (node && (ts.isPropertyAssignment(node) || ts.isShorthandPropertyAssignment(node))) {
      yield {
        at: node,
        message: `"${field.name}" takes only a ${kind}, which no request holds. ${fixes[kind]}`,
        isHarmless: Boolean(field.flags & ts.SymbolFlags.Optional) && !sent.includes(field.name),
      };
    } else {
      yield unchecked(
        node ?? schema.node!,
        `Whether "${field.name}" turns text into a ${kind} could not be worked out.`,
      );
    }
  }
}

function needsConversion(schema: Schema, name: string, program: AppProgram): boolean {
  return (
    schema.refusesText(name) && !schema.declarationsOf(name).some((one) => converts(one, program))
  );
}

function* checkInputs(
  { command, fields, schemas = [] }: Delivery,
  program: AppProgram,
): Iterable<Problem> {
  for (const { name, site, isFile } of fields) {
    const kinds = new Set(schemas.filter((one) => one.has(name)).map((one) => one.takes(name)));
    const [kind] = kinds.size === 1 ? kinds : [];
    let fault: string | undefined;
    if (kind === "one value") fault = 'one value, but this name sends a list. Remove the "[]".';
    else if (kind === "file" && isFile === false) fault = 'a file. Add type="file".';
    else if (kind === "text" && isFile) fault = "text, but this input sends a file.";
    else if (schemas.length === 1 && needsConversion(schemas[0]!, name, program)) {
      fault =
        "no text, which is all that this validator gets. Convert it, as z.coerce.number() does.";
    }
    const areAlike = fields.every((other) => other.name !== name || other.isFile === isFile);
    if (fault && areAlike) {
      yield {
        at: site,
        message: `In the schema that ${command.name} reads, "${name}" takes ${fault}`,
      };
    }
  }
}
