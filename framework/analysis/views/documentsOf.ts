import type { Text } from "../walk/Value";

export type Piece = Extract<Text, { kind: "literal" | "hole" | "url" }>;

/** Stands in the text for a piece that is not literal: its index between two private characters. */
export const placeholder = /\uE000(\d+)\uE001/g;

export function isComputed(text: string): boolean {
  return text.search(placeholder) >= 0;
}

/** One way that a page can come out. */
export interface Document {
  readonly text: string;
  readonly pieces: readonly Piece[];
  /** Where each piece starts in the text. */
  readonly starts: readonly number[];
}

/** A few of the ways that a page can come out, which between them show every piece of it. */
export function documentsOf(page: Text): Document[] {
  const shown = new Set<string>();
  const documents: Document[] = [];
  for (;;) {
    const pieces = richest(page, shown);
    const before = shown.size;
    for (const piece of pieces) shown.add(identify(piece));
    if (shown.size === before && documents.length > 0) return documents;
    let text = "";
    const starts = pieces.map((piece, index) => {
      const start = text.length;
      text += piece.kind === "literal" ? piece.text : `\uE000${index}\uE001`;
      return start;
    });
    documents.push({ text, pieces, starts });
  }
}

/** Every piece of a text, whichever way it comes out. */
export function piecesOf(text: Text): Piece[] {
  const all = new Set([text]);
  for (const one of all) for (const part of partsOf(one) ?? []) all.add(part);
  return [...all].filter((one): one is Piece => !partsOf(one));
}

function identify(piece: Piece): string {
  const { node } = piece.kind === "url" ? piece.call : piece;
  const place = `${node.getSourceFile().fileName}:${node.pos}:`;
  if (piece.kind === "url") return place + piece.call.args.map(({ shape }) => shape.key).join();
  return piece.kind === "literal" && piece.offset === undefined ? place + piece.text : place;
}

function partsOf(text: Text): readonly Text[] | undefined {
  if (text.kind === "markup") return [text.text];
  return "parts" in text ? text.parts : undefined;
}

/** The way through that shows the most new pieces. A long page is deep, so nothing recurses. */
function richest(page: Text, shown: ReadonlySet<string>): Piece[] {
  const gains = new Map<Text, number>();
  const pending = [page];
  while (pending.length > 0) {
    const text = pending.at(-1)!;
    const parts = partsOf(text);
    const open = parts?.filter((part) => !gains.has(part)) ?? [];
    if (open.length > 0) {
      pending.push(...open);
      continue;
    }
    pending.pop();
    const each = parts?.map((part) => gains.get(part)!);
    if (!each) gains.set(text, shown.has(identify(text as Piece)) ? 0 : 1);
    else
      gains.set(text, text.kind === "choice" ? Math.max(...each) : each.reduce((a, b) => a + b, 0));
  }

  const pieces: Piece[] = [];
  for (pending.push(page); pending.length > 0;) {
    const text = pending.pop()!;
    const parts = partsOf(text);
    if (!parts) pieces.push(text as Piece);
    else if (text.kind !== "choice") pending.push(...parts.toReversed());
    else pending.push(parts.find((part) => gains.get(part) === gains.get(text))!);
  }
  return pieces;
}
