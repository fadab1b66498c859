/** The parts of JSON Schema that say how text should be shaped, and three keywords of our own. */
export interface JsonSchema {
  $ref?: string;
  type?: string | string[];
  const?: unknown;
  enum?: unknown[];
  default?: unknown;
  anyOf?: Definition[];
  oneOf?: Definition[];
  allOf?: Definition[];
  properties?: Record<string, Definition>;
  required?: string[];
  additionalProperties?: Definition;
  patternProperties?: Record<string, Definition>;
  items?: Definition;
  prefixItems?: Definition[];
  format?: string;
  pattern?: string;
  minLength?: number;
  contentEncoding?: string;
  /** The validator converts the value with `Number`, `BigInt` or `new Date`. */
  "x-converts"?: "number" | "date";
  /** The app's own function gets the value first. This describes what that must return. */
  "x-preprocess"?: JsonSchema;
  /** The place is marked optional. Around a preprocess, the function then never sees a blank. */
  "x-optional"?: boolean;
}

export type Definition = JsonSchema | boolean | undefined;

/** The alternatives that a schema offers, each free of references, unions and intersections. */
export function optionsOf(
  schema: Definition,
  root: JsonSchema,
  throughPreprocess: boolean,
  above: Definition[] = [],
): JsonSchema[] {
  if (typeof schema !== "object" || above.includes(schema)) return [{}];
  const { $ref, anyOf, oneOf, allOf = [], ...own } = schema;
  const expand = (inner: Definition): JsonSchema[] =>
    optionsOf(inner, root, throughPreprocess, [...above, schema]);
  const factors = allOf.map((part) => optionsOf(part, root, true, [...above, schema]));
  if ($ref) factors.push(expand(follow($ref, root)));
  if (throughPreprocess && own["x-preprocess"]) factors.push(expand(own["x-preprocess"]));
  if (throughPreprocess) delete own["x-preprocess"];
  for (const union of [anyOf, oneOf]) if (union) factors.push(union.flatMap(expand));
  return factors.reduce(
    (options, factor) => options.flatMap((a) => factor.map((b) => intersect(a, b))),
    [own],
  );
}

function intersect(a: JsonSchema, b: JsonSchema): JsonSchema {
  const both = { ...a, ...b, required: [...(a.required ?? []), ...(b.required ?? [])] };
  if (a.properties && b.properties) both.properties = { ...a.properties, ...b.properties };
  return both;
}

function follow(reference: string, root: JsonSchema): Definition {
  const keys = reference.split("/").slice(1);
  return keys.reduce<unknown>(
    (node, key) => (node as Record<string, unknown>)?.[key.replace(/~1/g, "/").replace(/~0/g, "~")],
    root,
  ) as Definition;
}
