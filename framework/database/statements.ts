const leadingWord = /^(?:[\s(]|--[^\n]*\n|\/\*(?:[^*]|\*(?!\/))*\*\/)*([a-z]+)/i;
const reading = new Set(["select", "values", "show", "explain", "describe"]);
const textLiteral = /'[^'\\]*(?:(?:\\.|'')[^'\\]*)*(?:'|$)/gs;

/** The first keyword of a statement, in lower case. */
export function verbOf(sql: string): string {
  return leadingWord.exec(sql)?.[1]?.toLowerCase() ?? "";
}

/** Whether a statement only reads. One that is in doubt counts as a write. */
export function isRead(sql: string): boolean {
  const verb = verbOf(sql);
  if (verb === "with") return !/\b(insert|update|delete|replace\s+into)\b/i.test(sql);
  return reading.has(verb);
}

/** A statement as logs and traces get it. Parameters are never in it, and literal text is taken out. */
export function withoutValues(sql: string): string {
  return sql.replace(textLiteral, "?");
}

/** The start of a statement, for a line in the log. */
export function excerptOf(sql: string): string {
  const text = withoutValues(sql.slice(0, 10_000)).replace(/\s+/g, " ").trim();
  return text.length > 1000 ? `${text.slice(0, 1000)}…` : text;
}
