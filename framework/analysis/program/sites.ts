import { resolve } from "node:path";
import type { Site } from "../../errors";
import { ts } from "./compiler";
import type { MappedCode } from "./MappedCode";
import { memoize } from "./memoize";

/** A file as its author wrote it. */
export interface TextFile {
  readonly file: string;
  readonly text: string;
}

const originals = new WeakMap<ts.SourceFile, { from: TextFile; code: MappedCode }>();

/** Parses code that was made from a file, so that `siteOf` leads from its nodes back to that file. */
export function parseMapped(fileName: string, code: MappedCode, from: TextFile): ts.SourceFile {
  const parsed = ts.createSourceFile(fileName, code.code, ts.ScriptTarget.ES2023, true);
  originals.set(parsed, { from, code });
  return parsed;
}

/** Where a node starts, in the file that its author sees. */
export function siteOf(node: ts.Node): Site {
  return siteOfPosition(node.getSourceFile(), node.getStart());
}

export function siteOfPosition(source: ts.SourceFile, position: number): Site {
  const original = originals.get(source);
  if (original) return siteIn(original.from, original.code.offsetOf(position));
  const { line, character } = source.getLineAndCharacterOfPosition(position);
  return { file: resolve(source.fileName), line: line + 1, column: character + 1 };
}

const lineStartsOf = memoize(({ text }: TextFile) => [
  0,
  ...[...text.matchAll(/\r\n|\r|\n/g)].map((end) => end.index + end[0].length),
]);

export function siteIn(file: TextFile, offset: number): Site {
  const starts = lineStartsOf(file);
  const index = starts.findLastIndex((start) => start <= offset);
  return { file: file.file, line: index + 1, column: offset - starts[index]! + 1 };
}

export function startOfFile(file: string): Site {
  return { file, line: 1, column: 1 };
}

/** Equal for one place. */
export function siteKey({ file, line, column }: Site): string {
  return `${file}:${line}:${column}`;
}
