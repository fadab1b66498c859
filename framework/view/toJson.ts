/** JSON in which a `bigint` is text, and a value that JSON has no form for is `null`. */
export function stringify(value: unknown): string {
  const replace = (_: string, part: unknown): unknown =>
    typeof part === "bigint" ? String(part) : part;
  return JSON.stringify(value, replace) ?? "null";
}

/** JSON that can end neither a `<script>` element nor an attribute in single quotes. */
export function toJson(value: unknown): string {
  return stringify(value).replace(
    /[<>&'\u2028\u2029]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}
