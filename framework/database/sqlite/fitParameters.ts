import type { Parameter } from "../values";

export const maxParameters = 32_766;

/** A placeholder, or something in which a question mark is only text. */
const token = /\?|'[^']*'|"[^"]*"|`[^`]*`|\[[^\]]*\]|--[^\n]*|\/\*.*?\*\//gs;

/** Writes the values past SQLite's limit into the statement, as MySQL's driver does with all. */
export function fitParameters(
  sql: string,
  values: Parameter[],
): { sql: string; values: Parameter[] } {
  let count = 0;
  const fitted = sql.replace(token, (text) => {
    if (text !== "?" || count++ < maxParameters) return text;
    // Without the space, a minus before a negative number would start a comment.
    return count > values.length ? text : ` ${literalOf(values[count - 1]!)} `;
  });
  return { sql: fitted, values: values.slice(0, maxParameters) };
}

function literalOf(value: Parameter): string {
  if (value === null || typeof value === "bigint") return String(value);
  if (typeof value === "number") return value.toExponential(17);
  const bytes = `x'${Buffer.from(value).toString("hex")}'`;
  // Text goes as bytes, so that nothing in it needs escaping. Joining makes it text again.
  return typeof value === "string" ? `(${bytes} || '')` : bytes;
}
