import { types } from "node:util";
import { QframeError } from "../errors";

/** One `name=text` of a query, not yet encoded. */
export interface QueryField {
  readonly name: string;
  readonly text: string;
}

/** Deeper than a request may nest by default, so only an object that holds itself gets there. */
const maxDepth = 32;

/**
 * The fields that `readQuery` reads back as this value: `a[b]=1` for an object, the name repeated
 * for a list of plain values, and `a[0][b]=1` for any other list.
 */
export function fieldsOf(name: string, given: unknown, depth = 0): QueryField[] {
  const value = simplify(given);
  if (value === undefined || value === null) return [];
  if (!isCompound(value)) return [{ name, text: String(value) }];
  if (depth > maxDepth) throw badParameter(name.split("[", 1)[0]!, "holds itself");

  if (Array.isArray(value)) {
    const items = value.map(simplify).filter((item) => item !== undefined && item !== null);
    const numbered = items.some(isCompound);
    return items.flatMap((item, i) => fieldsOf(numbered ? `${name}[${i}]` : name, item, depth + 1));
  }
  if (Object.prototype.toString.call(value) !== "[object Object]") {
    throw badParameter(name, "must be text, a number, a date, or a list or object of those");
  }
  // A blank is how a form says `null`. Left out, the object might go missing as a whole.
  return Object.entries(value).flatMap(([key, item]) =>
    fieldsOf(`${name}[${key}]`, item === null ? "" : item, depth + 1),
  );
}

/** The text of a value that is one field of this name. It is empty for none, and missing for more. */
export function textOf(name: string, given: unknown): string | undefined {
  if (!isCompound(given)) return String(given ?? "");
  const [first, second] = fieldsOf(name, given);
  return !first?.text ? "" : second || first.name !== name ? undefined : first.text;
}

/** A date becomes its instant in ISO form, or `null` if it is invalid, by its own `toJSON`. */
function simplify(value: unknown): unknown {
  if (!isCompound(value)) return value;
  if (types.isSet(value)) return [...value];
  return "toJSON" in value && typeof value.toJSON === "function" ? value.toJSON() : value;
}

function isCompound(value: unknown): value is object {
  return (typeof value === "object" && value !== null) || typeof value === "function";
}

export function badParameter(name: string, fault: string): QframeError {
  return new QframeError("QF_NO_URL", `The parameter "${name}" ${fault}.`);
}
