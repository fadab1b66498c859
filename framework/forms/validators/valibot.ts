import type { Definition, JsonSchema } from "../JsonSchema";

/** A valibot schema or action. They are plain objects, and say what they are. */
export interface ValibotPart {
  readonly kind: string;
  readonly type: string;
  readonly pipe?: readonly ValibotPart[];
  readonly wrapped?: ValibotPart;
  readonly default?: unknown;
  readonly entries?: Readonly<Record<string, ValibotPart>>;
  readonly item?: ValibotPart;
  readonly items?: readonly ValibotPart[];
  readonly rest?: ValibotPart;
  readonly value?: ValibotPart;
  readonly options?: readonly unknown[];
  readonly literal?: unknown;
  readonly requirement?: unknown;
  readonly operation?: unknown;
}

/**
 * `@valibot/to-json-schema` calls this for each schema. It never passes a whole pipe, so each schema
 * annotates its own parts with what their pipes say.
 */
export function annotateValibot(part: {
  valibotSchema: ValibotPart;
  jsonSchema: JsonSchema;
}): void {
  const { entries = {}, item, value, wrapped, options = [] } = part.valibotSchema;
  const json = part.jsonSchema;
  const add = (to: Definition, schema: unknown): void => {
    if (typeof to === "object" && schema) Object.assign(to, describePipe(schema as ValibotPart));
  };
  for (const [key, field] of Object.entries(entries)) add(json.properties?.[key], field);
  add(json.items, item);
  add(json.additionalProperties, value);
  add(/^null/.test(part.valibotSchema.type) ? json.anyOf?.[0] : json, wrapped);
  options.forEach((option, index) => add(json.anyOf?.[index], option));
}

/** The input side of a schema that was not given JSON Schema by `@valibot/to-json-schema`. */
export function describeValibot(schema: ValibotPart): JsonSchema {
  return { ...describeType(schema), ...describePipe(schema) };
}

/** What the actions say about the text that a pipe takes, up to the first that replaces it. */
function describePipe(schema: ValibotPart): JsonSchema {
  const json: JsonSchema = {};
  for (const { kind, type, operation, requirement } of actionsOf(schema)) {
    if (type === "to_date") json["x-converts"] = "date";
    if (/^to_(number|bigint)$/.test(type) || operation === Number || operation === BigInt) {
      json["x-converts"] = "number";
    }
    if (kind === "schema" || /transform$|^parse_|^to_(number|bigint|date)$/.test(type)) break;
    // One format, "date-time", stands for actions of which some refuse seconds and some need them.
    if (type.startsWith("iso_")) json.pattern = (requirement as RegExp).source;
    if (/^(email|url|uuid|non_empty)$/.test(type)) json.minLength ??= 1;
    if (type === "min_length") json.minLength = requirement as number;
  }
  return json;
}

function actionsOf({ pipe }: ValibotPart): ValibotPart[] {
  return pipe ? [...actionsOf(pipe[0]!), ...pipe.slice(1)] : [];
}

/** A lazy schema depends on its input, so it stays undescribed. */
function describeType(schema: ValibotPart): JsonSchema {
  const { type, wrapped, entries, item, items, rest, value, options = [] } = schema;
  const others = item ?? rest ?? value;
  if (wrapped) {
    const anyOf = [describeValibot(wrapped), ...(/^null/.test(type) ? [{ type: "null" }] : [])];
    return schema.default === undefined ? { anyOf } : { anyOf, default: null };
  }
  if (entries || type === "record") {
    const fields = Object.entries(entries ?? {});
    return {
      type: "object",
      properties: Object.fromEntries(fields.map(([key, field]) => [key, describeValibot(field)])),
      required: fields.flatMap(([key, field]) =>
        /^((exact_)?optional|nullish)$/.test(field.type) ? [] : key,
      ),
      additionalProperties: others && describeValibot(others),
    };
  }
  if (item || items) {
    const prefixItems = (items ?? []).map(describeValibot);
    return { type: "array", prefixItems, items: others && describeValibot(others) };
  }
  const described = (): JsonSchema[] => (options as ValibotPart[]).map(describeValibot);
  if (type === "union" || type === "variant") return { anyOf: described() };
  if (type === "intersect") return { allOf: described() };
  if (type === "picklist" || type === "enum") return { enum: [...options] };
  if (type === "literal") return { const: schema.literal };
  return /^(string|number|boolean|null)$/.test(type) ? { type } : {};
}
