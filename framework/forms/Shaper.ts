import { isTicked, shapeText } from "../rules/shapeText";
import { completeTime, isClockTime } from "./dates";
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
const maxUnsentDepth = 8;

/** Turns what was sent into what a schema takes. What does not fit is left for the schema to refuse. */
export class Shaper {
  /** For each list that was made, the keys with which its items were sent. */
  #sentKeys: Map<unknown, string[]> | undefined;
  #unsentDepth = 0;

  /**
   * Whether `validateForm` must look at the texts again: one has CRLF line ends or a time of day, or
   * is a blank that the validator could turn into 0.
   */
  hasTextToRevisit = false;

  /**
   * @param isJson JSON can say `false` and `[]`, so there a missing field is just missing.
   * @param keepsEmptyText Schemas without Standard JSON Schema expect `""` for optional text.
   */
  constructor(
    private readonly isJson: boolean,
    private readonly keepsEmptyText: boolean,
  ) {}

  /** The value that the validator gets for what was sent at one place. `undefined` means absent. */
  shape(node: ParamTree | undefined, shape: Shape, required: boolean): unknown {
    if (shape.preprocess) return this.#forPreprocess(node, shape, shape.preprocess);
    if (!node) return this.isJson ? undefined : this.#missing(shape, required);
    const object = shape.objects.length > 0 ? closestObject(shape.objects, node) : undefined;
    if (node.endsInValue) {
      const last = node.values.at(-1)!;
      const several = node.values.length > 1 || node.children !== undefined;
      if (shape.list && last !== null && last !== undefined && (several || !shape.takesValue)) {
        return this.#list(node, shape, required);
      }
      if (object && !shape.takesValue && last === "") {
        return shape.null && !this.isJson ? blank(shape, required) : this.#missing(shape, required);
      }
      return this.#value(last, shape, required);
    }
    if (shape.list && holdsList(node)) return this.#list(node, shape, required);
    if (object && node.kind !== "list") {
      const mayLack = !this.isJson && !node.isRoot && (!required || shape.null);
      if (!mayLack || !isBlank(node)) return this.#object(node, object);
      const kept = this.keepsEmptyText && takesBlanks(object);
      return kept ? this.#object(node, object) : blank(shape, required);
    }
    return node.isList ? this.#list(node, Shape.unknown, true) : this.#object(node, anyObject);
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

  /** The app's function gets the text as sent, unless an `optional` or `nullable` around it takes the blank. */
  #forPreprocess(node: ParamTree | undefined, shape: Shape, inner: Shape): unknown {
    const required = !shape.markedOptional;
    if (this.isJson || node?.isRoot || (required && !shape.null)) {
      return node && this.#asSent(node, inner);
    }
    if (!node) return required && !inner.boolean ? null : this.#missing(inner, required);
    const isKept =
      (inner.boolean && !shape.null) ||
      shape.constants.includes("") ||
      (this.keepsEmptyText && inner.emptyText);
    return isBlank(node) && !isKept ? blank(shape, required) : this.#asSent(node, inner);
  }

  /** Text stays text. Only where the schema takes a list do repeated names and rows make one. */
  #asSent(node: ParamTree, place: Shape): unknown {
    const shape = place.preprocess ?? place;
    if (node.endsInValue && !(shape.list && (node.values.length > 1 || node.children))) {
      return this.#noteForRevisit(node.values.at(-1)!);
    }
    if (shape.list ? holdsList(node) : shape.objects.length === 0 && node.isList) {
      return this.#items(node, (item, index) => this.#asSent(item, shape.child(index)));
    }
    const fields = [...(node.children ?? [])].filter(([key]) => key !== "__proto__");
    return Object.fromEntries(
      fields.map(([key, one]) => [key, this.#asSent(one, shape.child(key))]),
    );
  }

  /** A browser sends nothing for an unticked box, or for a group of them. */
  #missing(shape: Shape, required: boolean): unknown {
    if (isBox(shape, required)) return false;
    if (!required) return undefined;
    if (shape.list) return [];
    if (shape.null) return null;
    if (!shape.objects[0] || this.#unsentDepth === maxUnsentDepth) return undefined;
    this.#unsentDepth++;
    const object = this.#object(nothing, shape.objects[0]);
    this.#unsentDepth--;
    return object;
  }

  #value(value: Leaf, shape: Shape, required: boolean): unknown {
    // A validator that converts would take `null` for 0, or for the first day of 1970.
    if (value === null && shape.converts && !shape.null) return undefined;
    if (typeof value !== "string" || shape.constants.includes(value)) return value;
    const isText = shape.text && !shape.converts;
    if (isText ? value === "" : value.trim() === "")
      return this.#blankValue(value, shape, required);
    if (shape.text || shape.converts === "date") {
      return this.#noteForRevisit(
        this.isJson && !shape.converts ? value : completeTime(value, shape),
      );
    }
    return this.#noteForRevisit(shapeText(value, shape));
  }

  #blankValue(value: string, shape: Shape, required: boolean): unknown {
    if (shape === Shape.unknown || (this.isJson && shape.text && !shape.converts)) return value;
    if (this.keepsEmptyText && shape.emptyText) return value;
    if (!this.isJson && !shape.text && !shape.null && isBox(shape, required)) return false;
    if (!required || shape.null)
      return this.isJson && !required ? undefined : blank(shape, required);
    if (shape.text) {
      this.hasTextToRevisit ||= shape.converts === "number";
      return value;
    }
    if (shape.boolean) return false;
    // Some validators would take empty text for the number 0.
    return shape.number || shape.converts === "number" ? undefined : value;
  }

  #noteForRevisit(value: Leaf): Leaf {
    this.hasTextToRevisit ||=
      typeof value === "string" && (value.includes("\r\n") || isClockTime(value));
    return value;
  }

  #list(node: ParamTree, shape: Shape, required: boolean): unknown {
    if (!required && !node.children && isLoneBlank(node)) {
      return this.isJson ? undefined : blank(shape, required);
    }
    const { first, others } = shape.list ?? anyList;
    return this.#items(node, (item, index) => this.shape(item, first[index] ?? others, true));
  }

  #items(node: ParamTree, shapeItem: (item: ParamTree, index: number) => unknown): unknown[] {
    const rows = [...(node.children ?? [])].sort(([a], [b]) => rank(a) - rank(b) || 0);
    const list: unknown[] = [];
    const keys: string[] = [];
    // A lone blank, as from a hidden input before a group of boxes, is no item. One among others
    // keeps its place, or lists that are sent side by side would slip against each other.
    for (const value of isLoneBlank(node) ? [] : node.values) {
      list.push(shapeItem(ParamTree.ofLeaf(value), list.length));
      keys.push("");
    }
    for (const [key, row] of rows) {
      list.push(shapeItem(row, list.length));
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
function closestObject(objects: readonly ObjectShape[], node: ParamTree): ObjectShape {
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

/** What stands for a blank. `null` comes before absent, so that an update can clear the field. */
function blank(shape: Shape, required: boolean): null | undefined {
  return shape.null && (required || !shape.hasDefault) ? null : undefined;
}

/** Whether nothing means `false`. It does not for an optional box that can only be ticked. */
function isBox(shape: Shape, required: boolean): boolean {
  return shape.boolean && (required || !shape.onlyTrue);
}

function takesBlanks({ properties, required }: ObjectShape): boolean {
  return [...required].every((key) => properties.get(key)!.emptyText);
}

function holdsList(node: ParamTree): boolean {
  if (node.kind) return node.kind === "list";
  return [...(node.children?.keys() ?? [])].every((key) => /^-?\d+$/.test(key));
}

function isLoneBlank({ values }: ParamTree): boolean {
  return values.length === 1 && values[0] === "";
}

/** A page may number its new rows -1, -2 and so on. Those stay in the order sent, after the rest. */
function rank(key: string): number {
  return key[0] === "-" ? Infinity : Number(key);
}

function isBlank(node: ParamTree): boolean {
  return (
    node.values.every((value) => value === "") &&
    [...(node.children?.values() ?? [])].every(isBlank)
  );
}
