import { didYouMean } from "../../errors";
import { partsOf, Schema } from "../commands/Schema";
import type { Remark } from "../Finding";
import { parametersOf, patternOf, hole } from "../links/samples";
import type { CommandModel, Field, Inputs, Link, Model, Page } from "../Model";
import { siteKey } from "../source/siteKey";
import { isComputed, placeholder } from "../views/documentsOf";

/** A form as one command receives it, with the fields of every way that its page comes out. */
interface Delivery {
  readonly link: Link;
  readonly command: CommandModel;
  readonly query: readonly string[];
  readonly fields: Field[];
  open: boolean;
  /** Its fields are meant for another command first, or as much. */
  readonly shared: boolean;
}

/** A form's field is not in the schema that receives it, or a required field has no input. */
export function* checkForms(model: Model): Iterable<Remark> {
  for (const page of model.pages) {
    const deliveries = [...deliveriesOf(page)];
    const formOf = ({ link }: Delivery): string => siteKey(link.form!.site);
    for (const delivery of deliveries) {
      const others = deliveries.filter(
        (one) => one.link.submitter && one !== delivery && formOf(one) === formOf(delivery),
      );
      const isForAnother = (name: string): boolean =>
        others.some(({ command }) => takes(command, name, model));
      yield* checkDelivery(delivery, isForAnother, model);
    }
  }
}

function readsByName({ names }: Inputs, name: string): boolean {
  return names.has(name) || names.has(name.replace(/\[\]$/, ""));
}

function takes({ inputs }: CommandModel, name: string, { sources }: Model): boolean {
  return (
    inputs.open ||
    readsByName(inputs, name) ||
    inputs.schemas.some(({ schema }) => !Schema.of(schema, sources)?.lacks(name))
  );
}

/** Whether this is the form's own action or, if that is never used, its first button's. */
function isMain(link: Link, links: readonly Link[]): boolean {
  if (!link.submitter) return true;
  const ways = links.filter(({ form, unused }) => form === link.form && !unused);
  return ways[0] === link && ways.every(({ submitter }) => submitter);
}

function deliveriesOf({ links, loose }: Page): Iterable<Delivery> {
  const deliveries = new Map<string, Delivery>();
  for (const link of links) {
    const { form, method, site, submitter } = link;
    const arrivals = link.destinations?.filter((one) => one.kind === "command") ?? [];
    for (const { command, query } of form ? arrivals : []) {
      if (!method || !command.methods.includes(method)) continue;
      const key = JSON.stringify([site, command.name, method]);
      const shared = !isMain(link, links) || arrivals.some((one) => one.command !== command);
      const delivery = deliveries.get(key) ?? {
        link,
        command,
        query,
        fields: [],
        open: loose,
        shared,
      };
      delivery.fields.push(...form!.fields, ...(submitter?.name ? [submitter] : []));
      delivery.open ||= form!.open;
      deliveries.set(key, delivery);
    }
  }
  return deliveries.values();
}

function* checkDelivery(
  delivery: Delivery,
  isForAnother: (name: string) => boolean,
  model: Model,
): Iterable<Remark> {
  const { link, command, fields, query } = delivery;
  const { inputs } = command;
  const { site } = link.form!;
  const source = link.method === "GET" ? "query" : "body";
  const read = inputs.schemas.filter((one) => one.source === source);
  const schemas = read.flatMap(({ schema }) => Schema.of(schema, model.sources) ?? []);
  if (schemas.length < read.length) {
    yield {
      site,
      code: "unchecked",
      message: `The fields of ${command.name}'s schema could not be worked out, so this form's are unchecked.`,
    };
    return;
  }

  // A redirect takes the parameters of its route from the request.
  const onward = command.outcomes.flatMap(({ condition }) => {
    const target = condition?.target;
    return (
      (typeof target === "object" &&
        target?.kind === "redirect" &&
        model.wiring.commands.get(target.command)?.name) ||
      []
    );
  });
  const routes = [command.name, ...onward].flatMap((name) => model.wiring.router.routesOf(name));
  const routed = parametersOf(routes).map(({ name }) => name);
  const isRead = (name: string): boolean =>
    name === "cmd" || name === "_charset_" || routed.includes(name) || readsByName(inputs, name);
  const inSchema = (name: string): boolean => schemas.some((schema) => !schema.lacks(name));
  const isSent = (wanted: string, among = fields): boolean =>
    among.some(({ name }) => {
      const sent = partsOf(name.replace(placeholder, hole));
      return partsOf(wanted).every(
        (part, i) => sent[i] !== undefined && patternOf(sent[i]).test(part),
      );
    });

  const misspelt = new Set<string>();
  for (const { name, site, button, disabled, custom } of delivery.shared ? [] : fields) {
    if (isComputed(partsOf(name)[0]!)) {
      yield {
        site,
        code: "unchecked",
        message: "This field's name is computed, so it is unchecked.",
      };
    }
    if (button || isRead(name) || inSchema(name) || isComputed(partsOf(name)[0]!)) continue;
    if (isForAnother(name)) continue;
    const lack = schemas[0]?.lacks(name) ?? { part: name, known: [] };
    const near = didYouMean(
      lack.part,
      [...lack.known, ...inputs.names].filter((one) => !isSent(one)),
    );
    const shown = name.replace(placeholder, "…");
    for (const one of lack.known) if (near.includes(`"${one}"`)) misspelt.add(one);
    // A disabled field shows a value, and sends none.
    if (disabled && !near) continue;
    const open = inputs.open || schemas.some((schema) => schema.lacks(name)?.open);
    if (near || (schemas.length > 0 && !open && !custom)) {
      const fault =
        schemas.length > 0
          ? `is not in the schema that ${command.name} reads`
          : `is never read by ${command.name}`;
      yield {
        site,
        code: "unknown-field",
        message: `The field "${shown}" ${fault}.${near || " Add it there, or remove the field."}`,
      };
    } else if (
      source === "body" ||
      !inputs.schemas.some((one) => !Schema.of(one.schema, model.sources)?.lacks(name))
    ) {
      yield {
        site,
        code: "unchecked",
        message: `${command.name} has no schema with "${shown}", so this field is unchecked.`,
      };
    }
  }

  yield* checkKinds(delivery, schemas);
  const enabled = fields.filter(({ disabled }) => !disabled);
  for (const name of schemas.length === 1 ? schemas[0]!.required() : []) {
    if (!isSent(name) || isSent(name, enabled)) continue;
    const message = `${command.name} requires "${name}", whose field is disabled. Whether a script enables it is unchecked.`;
    yield { site, code: "unchecked", message };
  }

  // Of several schemas, the form is held to the one that it comes closest to.
  const [missing = []] = schemas
    .map((schema) => schema.required().filter((name) => !isSent(name)))
    .sort((a, b) => a.length - b.length);
  const names = [...fields.map(({ name }) => name), ...query];
  // A form may tell the command to do something else, for which it reads no schema.
  const diverts =
    !fields.some(({ name }) => inSchema(name)) &&
    names.some((name) => inputs.names.has(name) && !routed.includes(name));
  for (const name of missing) {
    if (partsOf(name).some((part) => misspelt.has(part))) continue;
    yield delivery.open || diverts || schemas.some((schema) => schema.mayFill(name))
      ? {
          site,
          code: "unchecked",
          message: `Whether this form needs and sends "${name}" could not be worked out.`,
        }
      : {
          site,
          code: "missing-field",
          message: `${command.name} requires "${name}", but this form has no such field. Add one, or make it optional in the schema.`,
        };
  }
}

/** An input sends another kind of value than its field takes. */
function* checkKinds({ command, fields }: Delivery, schemas: readonly Schema[]): Iterable<Remark> {
  for (const { name, site, file } of fields) {
    const kinds = new Set(schemas.filter((one) => !one.lacks(name)).map((one) => one.takes(name)));
    const [kind] = kinds.size === 1 ? kinds : [];
    const alike = fields.every((other) => other.name !== name || other.file === file);
    let fault: string | undefined;
    if (kind === "one value") fault = 'one value, but this name sends a list. Remove the "[]".';
    else if (kind === "file" && file === false) fault = 'a file. Add type="file".';
    else if (kind === "text" && file) fault = "text, but this input sends a file.";
    if (!fault || !alike) continue;
    const message = `In the schema that ${command.name} reads, "${name.replace(placeholder, "…")}" takes ${fault}`;
    yield { site, code: "field-type", message };
  }
}
