import type { Site } from "../../errors";

/** Equal for one place. */
export function siteKey({ file, line, column }: Site): string {
  return `${file}:${line}:${column}`;
}
