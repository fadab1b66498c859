import { isTicked } from "./Fields";
import { ParamTree, type Leaf } from "./ParamTree";
import { Shape, type ListShape, type ObjectShape } from "./Shape";

const nothing = new ParamTree();
const anyObject: ObjectShape = {
  properties: new Map(),
  required: new Set(),
  others: Shape.unknown,
};
const anyList: ListShape = { first: [], others: Shape.unknown };
/** A required object may hold itself. One that was not sent is filled in no deeper than this. */
const maxUnsent = 8;

/** Turns what was sent into what a schema takes. What does not fit is left for the schema to refuse. */
export class Shaper {
  /** For each list that was made, the keys with which its items were sent. */
  #sentKeys: Map<unknown, string[]> | undefined;
  #unsent = 0;

  /** JSON can say `false` and `[]`, so there a missing field is just missing. */
  constructor(private readonly isJson: boolean) {}

  /** `undefined` stands for absent. */
  shape(node: ParamTree | undefined, shape: Shape, required: boolean): unknown {
    if (!node) return this.isJson ? undefined : this.#missing(shape, required);
    const object = shape.objects.length > 0 ? pick(shape.objects, node) : undefined;
    if (node.endsInValue) {
      const last = node.values.at(-1)!;
      const several = node.values.length > 1 || node.children !== undefined;
      if (shape.list && last !== null && (several || !shape.takesValue)) {
        return this.#list(node, shape.list, required);
      }
      if (object && !shape.takesValue && last === "") return this.#missing(shape, required);
      return this.#value(last, shape, required);
    }
    if (shape.list && (node.kind ? node.kind === "list" : isNumbered(node))) {
      return this.#list(node, shape.list, required);
    }
    if (object && node.kind !== "list") {
      const blank = !this.isJson && !node.kind && (!required || shape.null) && isBlank(node);
      return blank ? (required ? null : undefined) : this.#object(node, object);
    }
    return node.isList ? this.#list(node, anyList, true) : this.#object(node, anyObject);
  }

  /** The name as sent of the field at a path in `input`, which this shaper made. */
  nameOf(input: unknown, path: readonly PropertyKey[]): string {
    let name = "";
    for (const [depth, key] of path.entries()) {
      const sent = this.#sentKeys?.get(input)?.[key as number] ?? String(key);
      name += depth === 0 ? sent : `[${sent}]`;
      input = (input as Record<PropertyKey, unknown> | undefined)?.[key];
    }
    return name;
  }

  /** A browser sends nothing for an unticked box, or for a group of them. */
  #missing(shape: Shape, required: boolean): unknown {
    if (shape.boolean) return false;
    if (!required) return undefined;
    if (shape.list) return [];
    if (shape.null) return null;
    if (!shape.objects[0] || this.#unsent === maxUnsent) return undefined;
    this.#unsent++;
    const object = this.#object(nothing, shape.objects[0]);
    this.#unsent--;
    return object;
  }

  #value(value: Leaf, shape: Shape, required: boolean): unknown {
    if (typeof value !== "string") return value;
    if (shape.constants.includes(value)) return value;
    if (shape.text ? value === "" : value.trim() === "") {
      if (shape === Shape.unknown || (this.isJson && shape.text)) return value;
      if (!required) return undefined;
      if (shape.null) return null;
      // Some validators would take empty text for the number 0.
      return shape.text ? value : shape.boolean ? false : shape.number ? undefined : value;
    }
    if (shape.text) return value;
    const number = shape.number ? toNumber(value) : undefined;
    return number ?? (shape.boolean ? isTicked(value) : value);
  }

  #list(node: ParamTree, { first, others }: ListShape, required: boolean): unknown[] | undefined {
    // A lone blank, as from a hidden input before a group of boxes, is no item. One among others
    // keeps its place, or lists that are sent side by side would slip against each other.
    const values = node.values.length === 1 && node.values[0] === "" ? [] : node.values;
    if (!required && values.length === 0 && !node.children) return undefined;
    const rows = [...(node.children ?? [])].sort(([a], [b]) => rank(a) - rank(b) || 0);
    const list: unknown[] = [];
    const keys: string[] = [];
    for (const value of values) {
      list.push(this.#value(value, first[list.length] ?? others, true));
      keys.push("");
    }
    for (const [key, row] of rows) {
      list.push(this.shape(row, first[list.length] ?? others, true));
      keys.push(row.appended ? "" : key);
    }
    (this.#sentKeys ??= new Map()).set(list, keys);
    return list;
  }

  #object(node: ParamTree, { properties, required, others }: ObjectShape): object {
    const object: Record<string, unknown> = {};
    for (const [key, shape] of properties) {
      const value = this.shape(node.children?.get(key), shape, required.has(key));
      if (value !== undefined && key !== "__proto__") object[key] = value;
    }
    for (const [key, child] of node.children ?? []) {
      if (properties.has(key) || key === "__proto__") continue;
      const value = this.shape(child, others, true);
      if (value !== undefined) object[key] = value;
    }
    return object;
  }
}

/** Of a union of objects, the one whose constants were sent, and that lacks the fewest fields. */
function pick(objects: readonly ObjectShape[], node: ParamTree): ObjectShape {
  if (objects.length === 1) return objects[0]!;
  const faults = objects.map(({ properties, required }) => {
    let count = 0;
    for (const [key, { constants, text }] of properties) {
      const sent = node.children?.get(key);
      if (!sent) count += Number(required.has(key));
      else if (constants.length > 0 && !text) {
        const value = String(sent.values.at(-1));
        const fits = (constant: unknown): boolean =>
          typeof constant === "boolean" ? constant === isTicked(value) : String(constant) === value;
        if (!constants.some(fits)) count += 1000;
      }
    }
    return count;
  });
  return objects[faults.indexOf(Math.min(...faults))]!;
}

function isNumbered(node: ParamTree): boolean {
  return [...(node.children?.keys() ?? [])].every((key) => /^-?\d+$/.test(key));
}

/** Pages give rows that are new a negative number. Those stay in the order sent, after the rest. */
function rank(key: string): number {
  return key[0] === "-" ? Infinity : Number(key);
}

function isBlank(node: ParamTree): boolean {
  return (
    node.values.every((value) => value === "") &&
    [...(node.children?.values() ?? [])].every(isBlank)
  );
}

/** Decimal notation only, and never a whole number that would lose digits. */
function toNumber(text: string): number | undefined {
  if (!/^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(text.trim())) return undefined;
  const number = Number(text);
  return Math.abs(number) <= Number.MAX_SAFE_INTEGER || (/e/i.test(text) && isFinite(number))
    ? number
    : undefined;
}
