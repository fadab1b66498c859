import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";

/**
 * Node 20's own parser takes a line of spaces, or an indented comment, into the next name, and
 * cuts an unquoted password at its `#`.
 */
const assignment =
  /^[ \t]*(?:export[ \t]+)?([\w.-]+)[ \t]*=(?:[ \t]*(?:"((?:\\"|[^"])*)"|'([^']*)')[ \t]*(?:#.*)?$|(.*))/gm;

/** The variables of the project's `.env` that the real environment does not set. */
export function readEnv(root: string): Record<string, string> {
  const file = join(root, ".env");
  if (statSync(file, { throwIfNoEntry: false })?.isDirectory() ?? true) return {};
  const { decodeText } = require("../routing/decodeText") as typeof import("../routing/decodeText");
  const text = decodeText(readFileSync(file)).replace(/\r\n?/g, "\n");
  const found: Record<string, string> = {};
  for (const [, name = "", double, single, bare = ""] of text.matchAll(assignment)) {
    if (process.env[name] !== undefined) continue;
    const unescaped = double?.replaceAll("\\n", "\n").replaceAll('\\"', '"');
    found[name] = unescaped ?? single ?? bare.replace(/\s#.*/, "").trim();
  }
  return found;
}
