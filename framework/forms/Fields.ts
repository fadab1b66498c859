import { types } from "node:util";
import type { Field } from "../http/decodeUrlencoded";
import { showDate } from "./dates";

/** `a` and `a[]` are one name. */
export function withoutBrackets(name: string): string {
  return name.charCodeAt(name.length - 1) === 0x5d && name.endsWith("[]")
    ? name.slice(0, -2)
    : name;
}

type DateText = (date: Date, name: string) => string;

/** Looking through this many fields is quicker than indexing them. */
const maxScanned = 16;

/** The fields of a query, a body or a form's initial values, by the names as sent. */
export class Fields {
  static readonly empty = new Fields([]);
  #index: Map<string, Field[]> | undefined;

  constructor(readonly all: readonly Field[]) {}

  /** Names the parts of a value as a form would: `rows[2][qty]`, and `tags[]` as well as `tags[0]`. */
  static of(value: unknown, dateText: DateText = (date) => showDate(date)): Fields {
    const fields: Field[] = [];
    if (Object(value) === value) {
      for (const [key, item] of Object.entries(value as object))
        flatten(key, item, fields, [], dateText);
    }
    return new Fields(fields);
  }

  /** The fields called `name` or `name[]`, in order, without files. */
  named(name: string): readonly Field[] {
    const key = withoutBrackets(name);
    return this.#candidates(key).filter((field) => isCalled(field, key));
  }

  /** The last field called `name` or `name[]`; if `exact`, only as it is spelled. */
  lastField(name: string, exact = false): Field | undefined {
    const key = withoutBrackets(name);
    const fields = this.#candidates(key);
    for (let i = fields.length - 1; i >= 0; i--) {
      const field = fields[i]!;
      if (isCalled(field, key) && (!exact || field.name === name)) return field;
    }
    return undefined;
  }

  /** The last value of exactly this name. */
  last(name: string): string | undefined {
    const field = this.all.length === 0 ? undefined : this.lastField(name, true);
    return field && String(field.value);
  }

  list(name: string): string[] {
    return this.named(name).map((field) => String(field.value));
  }

  #candidates(key: string): readonly Field[] {
    if (this.all.length <= maxScanned) return this.all;
    if (!this.#index) {
      this.#index = new Map();
      for (const field of this.all) {
        const own = withoutBrackets(field.name);
        if (!this.#index.get(own)?.push(field)) this.#index.set(own, [field]);
      }
    }
    return this.#index.get(key) ?? [];
  }
}

function isCalled({ name, value }: Field, key: string): boolean {
  if (name.length !== key.length && name.length !== key.length + 2) return false;
  return typeof value !== "object" && withoutBrackets(name) === key;
}

function flatten(
  name: string,
  value: unknown,
  into: Field[],
  above: readonly unknown[],
  dateText: DateText,
): void {
  if (value === null || value === undefined || typeof value === "function") return;
  if (typeof value === "boolean") into.push({ name, value });
  else if (typeof value !== "object") into.push({ name, value: String(value) });
  else if (types.isDate(value)) into.push({ name, value: dateText(value, name) });
  else if (!above.includes(value) && !ArrayBuffer.isView(value)) {
    const path = [...above, value];
    // A URL, or a library's decimal, says this way what it is as text.
    const { toJSON } = value as { toJSON?: unknown };
    if (typeof toJSON === "function")
      return flatten(name, toJSON.call(value), into, path, dateText);
    const items = types.isSet(value) ? [...value] : value;
    for (const [key, item] of Object.entries(items)) {
      const itemName = `${name}[${key}]`;
      flatten(itemName, item, into, path, dateText);
      const last = into.at(-1);
      if (Array.isArray(items) && last?.name === itemName) {
        into.push({ name: `${name}[]`, value: last.value });
      }
    }
  }
}
