import { relative, sep } from "node:path";
import { ts } from "ts-morph";
import type { Position, Range } from "vscode-languageserver";
import { TextDocument } from "vscode-languageserver-textdocument";
import { siteIn, siteOf, siteOfPosition, type TextFile } from "../../analysis/program/sites";
import type { Site } from "../../errors";

/** A stretch of a file. The protocol counts from 0, and in UTF-16 code units as a `Site` does. */
export interface Span {
  readonly file: string;
  readonly range: Range;
}

export function positionOf({ line, column }: Omit<Site, "file">): Position {
  return { line: line - 1, character: column - 1 };
}

export function offsetIn(text: string, position: Position): number {
  return TextDocument.create("", "", 0, text).offsetAt(position);
}

export function spanAt(site: Site, length = 0): Span {
  const start = positionOf(site);
  return {
    file: site.file,
    range: { start, end: { ...start, character: start.character + length } },
  };
}

export function spanIn(file: TextFile, start: number, end: number): Span {
  const range = { start: positionOf(siteIn(file, start)), end: positionOf(siteIn(file, end)) };
  return { file: file.file, range };
}

/** Where a node stands in the file that its author sees. */
export function spanOf(node: ts.Node): Span {
  const start = siteOf(node);
  const end = positionOf(siteOfPosition(node.getSourceFile(), node.end));
  return { file: start.file, range: { start: positionOf(start), end } };
}

/** Where a name stands. That of a string is without the quotes. */
export function spanOfName(node: ts.Node): Span {
  if (!ts.isStringLiteralLike(node)) return spanOf(node);
  const site = siteOf(node);
  return spanAt(
    { ...site, column: site.column + 1 },
    node.getWidth() - (node.isUnterminated ? 1 : 2),
  );
}

export function compare(a: Position, b: Position): number {
  return a.line - b.line || a.character - b.character;
}

/** A cursor just after a word is still on it. */
export function covers(span: Span, at: { file: string; position: Position }): boolean {
  const { start, end } = span.range;
  return (
    span.file === at.file && compare(start, at.position) <= 0 && compare(at.position, end) <= 0
  );
}

/** The innermost node of the author's own at a position, if there is one. */
export function nodeAround(root: ts.Node, position: Position): ts.Node | undefined {
  const found: ts.Node[] = [];
  const visit = (node: ts.Node): void => {
    const span = spanOf(node);
    if (!covers(span, { file: span.file, position })) return;
    // Code that was added to a view or a script takes up no room in the file.
    if (compare(span.range.start, span.range.end) < 0) found.push(node);
    ts.forEachChild(node, visit);
  };
  ts.forEachChild(root, visit);
  return (
    found.findLast((node) => ts.isIdentifier(node) || ts.isStringLiteralLike(node)) ?? found.at(-1)
  );
}

/** "views/task.ejs:3", for a message. */
export function describeSpan({ file, range }: Span, root: string): string {
  return `${relative(root, file).replaceAll(sep, "/")}:${range.start.line + 1}`;
}
