import type { Field } from "../http/decodeUrlencoded";

/** `a` and `a[]` are one name. */
export function withoutBrackets(name: string): string {
  return name.charCodeAt(name.length - 1) === 0x5d && name.endsWith("[]")
    ? name.slice(0, -2)
    : name;
}

/** Whether a checkbox with this value is ticked. A hidden input before it often sends the others. */
export function isTicked(text: string): boolean {
  return !/^(|0|false|off|no)$/i.test(text.trim());
}

/** Looking through this many fields is quicker than indexing them. */
const maxScanned = 16;

/** The fields of a query, a body or a form's initial values, by the names as sent. */
export class Fields {
  static readonly empty = new Fields([]);
  #index: Map<string, Field[]> | undefined;

  constructor(readonly all: readonly Field[]) {}

  /** Names the parts of a value as a form would: `rows[2][qty]`, and `tags[]` as well as `tags[0]`. */
  static of(value: unknown): Fields {
    const fields: Field[] = [];
    if (Object(value) === value) {
      for (const [key, item] of Object.entries(value as object)) flatten(key, item, fields, []);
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

function flatten(name: string, value: unknown, into: Field[], above: readonly unknown[]): void {
  if (value === null || value === undefined || typeof value === "function") return;
  if (typeof value === "boolean") into.push({ name, value });
  else if (typeof value !== "object") into.push({ name, value: String(value) });
  else if (isDate(value)) into.push({ name, value: dateText(value) });
  else if (!above.includes(value) && !ArrayBuffer.isView(value)) {
    const path = [...above, value];
    // A URL, or a library's decimal, says this way what it is as text.
    const { toJSON } = value as { toJSON?: unknown };
    if (typeof toJSON === "function") return flatten(name, toJSON.call(value), into, path);
    for (const [key, item] of Object.entries(value)) {
      const itemName = `${name}[${key}]`;
      flatten(itemName, item, into, path);
      const last = into.at(-1);
      if (Array.isArray(value) && last?.name === itemName) {
        into.push({ name: `${name}[]`, value: last.value });
      }
    }
  }
}

function isDate(value: unknown): value is Date {
  return Object.prototype.toString.call(value) === "[object Date]";
}

/** As `<input type="date">` wants it, or `datetime-local` if it has a time. In UTC. */
function dateText(date: Date): string {
  return (date.toJSON() ?? "").replace(/(T00:00)?:00\.000Z$|(\.000)?Z$/, "");
}
