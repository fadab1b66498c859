/** The parts of JSON Schema that say how text should be shaped. */
interface JsonSchema {
  $ref?: string;
  type?: string | string[];
  const?: unknown;
  enum?: unknown[];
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
  contentEncoding?: string;
}

type Definition = JsonSchema | boolean | undefined;

export interface ObjectShape {
  readonly properties: ReadonlyMap<string, Shape>;
  readonly required: ReadonlySet<string>;
  readonly others: Shape;
}

export interface ListShape {
  readonly first: readonly Shape[];
  readonly others: Shape;
}

/** What a schema takes at one place, with its unions and references worked out. */
export class Shape {
  /** Of a place that the schema does not describe. */
  static readonly unknown = new Shape();

  /** Takes any text. */
  text = false;
  number = false;
  boolean = false;
  null = false;
  readonly constants: unknown[] = [];
  readonly objects: ObjectShape[] = [];
  list: ListShape | undefined;

  static of(schema: unknown): Shape {
    return Shape.#compile(schema as JsonSchema, schema as JsonSchema, new Map());
  }

  /** Whether one value can be right, as against only a list or an object. */
  get takesValue(): boolean {
    const structured = this.list !== undefined || this.objects.length > 0;
    return !structured || this.text || this.number || this.boolean || this.constants.length > 0;
  }

  static #compile(schema: Definition, root: JsonSchema, done: Map<JsonSchema, Shape>): Shape {
    if (typeof schema !== "object") return Shape.unknown;
    let shape = done.get(schema);
    if (!shape) {
      done.set(schema, (shape = new Shape()));
      for (const option of optionsOf(schema, root, [])) {
        shape.#allow(option, (inner) => Shape.#compile(inner, root, done));
      }
    }
    return shape;
  }

  #allow(schema: JsonSchema, compile: (inner: Definition) => Shape): void {
    const constants = "const" in schema ? [schema.const] : schema.enum;
    const types = [schema.type ?? (schema.properties ? "object" : [])].flat();
    if (constants) {
      this.constants.push(...constants.filter((constant) => constant !== null));
      this.null ||= constants.includes(null);
      this.boolean ||= constants.some((constant) => typeof constant === "boolean");
      this.number ||= constants.some((constant) => typeof constant === "number");
      return;
    }
    const isFile = schema.format === "binary" || schema.contentEncoding === "binary";
    this.text ||= types.includes("string") && !isFile;
    this.number ||= types.includes("number") || types.includes("integer");
    this.boolean ||= types.includes("boolean");
    this.null ||= types.includes("null");
    if (types.includes("array")) {
      this.list ??= {
        first: (schema.prefixItems ?? []).map(compile),
        others: compile(schema.items),
      };
    }
    if (types.includes("object")) {
      const described = Object.entries(schema.properties ?? {});
      const properties = new Map(described.map(([key, inner]) => [key, compile(inner)]));
      const patterned = Object.values(schema.patternProperties ?? {})[0];
      const others = compile(schema.additionalProperties || patterned);
      const required = new Set(schema.required);
      // A record with fixed keys names them only as required.
      for (const key of required) if (!properties.has(key)) properties.set(key, others);
      this.objects.push({ properties, required, others });
    }
  }
}

/** The alternatives that a schema offers, each free of references, unions and intersections. */
function optionsOf(schema: Definition, root: JsonSchema, above: Definition[]): JsonSchema[] {
  if (typeof schema !== "object" || above.includes(schema)) return [{}];
  const { $ref, anyOf, oneOf, allOf = [], ...own } = schema;
  const expand = (inner: Definition): JsonSchema[] => optionsOf(inner, root, [...above, schema]);
  const factors = allOf.map(expand);
  if ($ref) factors.push(expand(follow($ref, root)));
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
