import { fieldKeys } from "../rules/fieldKeys";
import type { Field } from "../http/decodeUrlencoded";

/** Parameters, nested by the brackets in their names. */
export interface Params {
  [name: string]: Param;
}

/** One parameter: text, a list, or more parameters. */
export type Param = string | Param[] | Params;

/** One value: text, a file, a value of JSON, or whatever a preprocess has returned. */
export type Leaf = unknown;

/**
 * Fields nested as PHP nests them. Where PHP keeps the last of `a=1&a=2`, the tree keeps both,
 * because a schema may ask for a list.
 */
export class ParamTree {
  readonly values: Leaf[] = [];
  children: Map<string, ParamTree> | undefined;
  /** Whether a plain value came after the last bracketed one, and so replaces them all in PHP. */
  endsInValue = false;
  /** Whether it was sent as `[]`, without a key. */
  appended = false;
  /** Known only for JSON. In a form, the keys decide. */
  kind: "list" | "object" | undefined;
  /** Whether it is the whole of a form or query. */
  isRoot = false;
  #nextIndex = 0;

  static ofFields(fields: readonly Field[]): ParamTree {
    const root = new ParamTree();
    root.kind = "object";
    root.isRoot = true;
    for (const { name, value } of fields) {
      // PHP drops a field without a name too.
      if (name === "") continue;
      let node = root;
      if (name.indexOf("[") < 1) node = root.#child(name);
      else for (const key of fieldKeys(name)) node = node.#child(key);
      node.values.push(value);
      node.endsInValue = true;
    }
    return root;
  }

  static ofLeaf(value: Leaf): ParamTree {
    const node = new ParamTree();
    node.values.push(value);
    node.endsInValue = true;
    return node;
  }

  static ofJson(value: unknown): ParamTree {
    if (!isListOrPlainObject(value)) return ParamTree.ofLeaf(value);
    const node = new ParamTree();
    node.kind = Array.isArray(value) ? "list" : "object";
    node.children = new Map();
    for (const [key, item] of Object.entries(value)) {
      const child = ParamTree.ofJson(item);
      child.appended = node.kind === "list" && child.endsInValue;
      node.children.set(key, child);
    }
    return node;
  }

  /** Whether the keys are 0, 1, 2 and so on, in order. */
  get isList(): boolean {
    if (this.kind) return this.kind === "list";
    let index = 0;
    for (const key of this.children?.keys() ?? []) if (key !== String(index++)) return false;
    return true;
  }

  /** All as text, in objects without a prototype. */
  toParam(): Param {
    if (this.endsInValue) return String(this.values.at(-1) ?? "");
    const children = [...(this.children ?? [])];
    if (this.isList) return children.map(([, child]) => child.toParam());
    const params = Object.create(null) as Params;
    for (const [key, child] of children) params[key] = child.toParam();
    return params;
  }

  #child(key: string): ParamTree {
    const appended = key === "";
    if (appended) key = String(this.#nextIndex);
    if (!this.kind && /^(0|[1-9]\d{0,14})$/.test(key)) {
      this.#nextIndex = Math.max(this.#nextIndex, Number(key) + 1);
    }
    this.endsInValue = false;
    let child = (this.children ??= new Map()).get(key) as ParamTree | undefined;
    if (!child) {
      this.children.set(key, (child = new ParamTree()));
      child.appended = appended;
    }
    return child;
  }
}

function isListOrPlainObject(value: unknown): value is object {
  if (typeof value !== "object" || value === null) return false;
  // Another realm, such as jest's, has an `Object.prototype` of its own.
  const prototype: unknown = Object.getPrototypeOf(value);
  return Array.isArray(value) || prototype === null || Object.getPrototypeOf(prototype) === null;
}
