import { optionsOf, type Definition, type JsonSchema } from "./JsonSchema";

export interface ObjectShape {
  readonly properties: ReadonlyMap<string, Shape>;
  readonly required: ReadonlySet<string>;
  readonly others: Shape;
}

export interface ListShape {
  readonly first: readonly Shape[];
  readonly others: Shape;
}

/** Rough patterns for a schema that names a format and gives none. The validator checks the rest. */
const formats = new Map([
  ["date", /^\d{4}-\d\d-\d\d$/],
  ["date-time", /^\d{4}-\d\d-\d\dT/],
  ["time", /^\d\d:\d\d/],
]);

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

  hasDefault = false;
  markedOptional = false;
  /** Whether it takes `true` and not `false`, as a box that must be ticked does. */
  onlyTrue = false;
  /** Whether it takes text, and no rule that can be seen refuses empty text. */
  emptyText = false;
  /** What the validator converts the value to. */
  converts: JsonSchema["x-converts"];
  /** Where the app's own function gets the value first: the shape of what that must return. */
  preprocess: Shape | undefined;
  #pattern: string | RegExp | undefined;

  static of(schema: unknown): Shape {
    return Shape.#compile(schema as JsonSchema, schema as JsonSchema, new Map());
  }

  /** Whether it takes a single value, and not only a list or an object. */
  get takesValue(): boolean {
    const structured = this.list !== undefined || this.objects.length > 0;
    return !structured || this.text || this.number || this.boolean || this.constants.length > 0;
  }

  /** Whether the schema's pattern or format, if it has one, lets the text through. */
  matches(text: string): boolean {
    if (typeof this.#pattern === "string") this.#pattern = compilePattern(this.#pattern);
    return this.#pattern?.test(text) ?? true;
  }

  /** The shape of a field or an item. */
  child(key: PropertyKey): Shape {
    const { objects, list } = this.preprocess ?? this;
    const name = String(key);
    const owner = objects.find(({ properties }) => properties.has(name));
    if (owner) return owner.properties.get(name)!;
    if (list) return (name !== "" && list.first[Number(name)]) || list.others;
    return objects[0]?.others ?? Shape.unknown;
  }

  /** The shape of one value that is sent for a path. A list takes those as its items. */
  at(path: readonly PropertyKey[]): Shape {
    const shape = path.reduce<Shape>((above, key) => above.child(key), this);
    return shape.list && !shape.takesValue ? shape.list.others : shape;
  }

  static #compile(schema: Definition, root: JsonSchema, done: Map<JsonSchema, Shape>): Shape {
    if (typeof schema !== "object") return Shape.unknown;
    let shape = done.get(schema);
    if (shape) return shape;
    done.set(schema, (shape = new Shape()));
    // Where a preprocess is one of several ways, the others need their value shaped.
    const ways = optionsOf(schema, root, false).filter((option) => !isConstant(option));
    for (const option of optionsOf(schema, root, ways.length > 1)) {
      shape.#allow(option, (inner) => Shape.#compile(inner, root, done));
    }
    if (ways.length === 1) {
      const { pattern, format = "" } = ways[0]!;
      shape.#pattern = pattern ?? formats.get(format);
    }
    // A union tries its ways in order, and one that takes any text leaves nothing to convert.
    shape.converts = ways.find((way) => way["x-converts"] || takesAnyText(way))?.["x-converts"];
    return shape;
  }

  #allow(schema: JsonSchema, compile: (inner: Definition) => Shape): void {
    this.hasDefault ||= "default" in schema;
    this.markedOptional ||= schema["x-optional"] === true;
    if (schema["x-preprocess"]) this.preprocess = compile(schema["x-preprocess"]);
    const constants = "const" in schema ? [schema.const] : schema.enum;
    const types = [schema.type ?? (schema.properties ? "object" : [])].flat();
    if (constants) {
      this.constants.push(...constants.filter((constant) => constant !== null));
      this.null ||= constants.includes(null);
      this.onlyTrue = constants.includes(false)
        ? false
        : this.onlyTrue || (!this.boolean && constants.includes(true));
      this.boolean ||= constants.some((constant) => typeof constant === "boolean");
      this.number ||= constants.some((constant) => typeof constant === "number");
      return;
    }
    const isFile = schema.format === "binary" || schema.contentEncoding === "binary";
    this.text ||= types.includes("string") && !isFile;
    this.emptyText ||= takesAnyText(schema) && !schema["x-converts"];
    this.number ||= types.includes("number") || types.includes("integer");
    this.boolean ||= types.includes("boolean");
    this.onlyTrue &&= !types.includes("boolean");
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

function isConstant(option: JsonSchema): boolean {
  return option.type === "null" || "const" in option || "enum" in option;
}

function takesAnyText({ type, format, pattern, minLength }: JsonSchema): boolean {
  return [type].flat().includes("string") && !format && !pattern && !minLength;
}

/** JSON Schema drops a pattern's flags, and some patterns are not valid without them. */
function compilePattern(source: string): RegExp | undefined {
  try {
    return new RegExp(source);
  } catch {
    return undefined;
  }
}
