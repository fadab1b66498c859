import { ts } from "./compiler";

const parsed = new Map<string, ts.SourceFile>();

/**
 * Parses a declaration file, unless this process has parsed the same text before. Those of the
 * language and of packages are most of a small app's program, and every app has the same.
 */
export function parseOnce(
  fileName: string,
  text: string,
  target: ts.ScriptTarget | ts.CreateSourceFileOptions,
): ts.SourceFile {
  const key = `${fileName} ${typeof target === "object" ? target.impliedNodeFormat : ""}`;
  if (parsed.get(key)?.text !== text) parsed.set(key, ts.createSourceFile(fileName, text, target));
  return parsed.get(key)!;
}
