import type { Site } from "../../../errors";
import type { Text } from "../../domain/model";
import { subtextsOf, type Piece } from "../../domain/texts";
import { digestOf } from "../../domain/values";
import { memoize } from "../../program/memoize";
import { siteIn, siteOf } from "../../program/sites";
import { viewOf } from "../../program/View";

/** Stands in a document for a piece that is not literal: its index between two private characters. */
export const placeholder = /\uE000(\d+)\uE001/g;

export function isComputed(text: string): boolean {
  return text.search(placeholder) >= 0;
}

/** The text with "…" for each computed part. */
export function withEllipses(text: string): string {
  return text.replace(placeholder, "…");
}

/** One way in which a page can come out. */
export interface Document {
  readonly text: string;
  readonly pieces: readonly Piece[];
  /** Where each piece starts in the text. */
  readonly starts: readonly number[];
}

/** A few of the ways in which a page can come out, which between them show every piece of it. */
export function documentsOf(page: Text): Document[] {
  const shown = new Set<string>();
  const documents: Document[] = [];
  for (;;) {
    const pieces = richestWay(page, (piece) => (shown.has(keyOf(piece)) ? 0 : 1));
    const before = shown.size;
    for (const piece of pieces) shown.add(keyOf(piece));
    if (shown.size === before && documents.length > 0) return documents;
    documents.push(layOut(pieces));
  }
}

/** The fullest way in which a page comes out without some of its pieces. */
export function documentWithout(page: Text, isLeftOut: (piece: Piece) => boolean): Document {
  return layOut(richestWay(page, (piece) => (isLeftOut(piece) ? -Infinity : 1)));
}

function layOut(pieces: Piece[]): Document {
  let text = "";
  const starts = pieces.map((piece, index) => {
    const start = text.length;
    text += piece.kind === "literal" ? piece.text : `\uE000${index}\uE001`;
    return start;
  });
  return { text, pieces, starts };
}

export function pieceAt({ pieces, starts }: Document, offset: number): Piece {
  return pieces[starts.findLastIndex((start) => start <= offset)]!;
}

/** The place in a view, or in the app's code, that an offset in a document comes from. */
export function siteInDocument({ pieces, starts }: Document, offset: number): Site {
  const index = starts.findLastIndex((start) => start <= offset);
  const piece = pieces[index]!;
  if (piece.kind === "url") return siteOf(piece.call.node);
  if (piece.kind === "hole" || piece.offset === undefined) return siteOf(piece.node);
  return siteIn(viewOf(piece.node)!, piece.offset + offset - starts[index]!);
}

/** Equal for the pieces that one place prints alike. */
const keyOf = memoize((piece: Piece): string => {
  const { node } = piece.kind === "url" ? piece.call : piece;
  const place = `${node.getSourceFile().fileName}:${node.pos}:`;
  if (piece.kind === "url") return place + piece.call.args.slice(0, 1).map(digestOf).join();
  return piece.kind === "literal" && piece.offset === undefined ? place + piece.text : place;
});

/** The way through a page's branches with the highest total gain. It loops, as recursion could overflow. */
function richestWay(page: Text, gainOf: (piece: Piece) => number): Piece[] {
  const gains = new Map<Text, number>();
  const pending = [page];
  while (pending.length > 0) {
    const text = pending.at(-1)!;
    const parts = subtextsOf(text);
    const unmeasured = parts?.filter((part) => !gains.has(part)) ?? [];
    if (unmeasured.length > 0) {
      pending.push(...unmeasured);
      continue;
    }
    pending.pop();
    const each = parts?.map((part) => gains.get(part)!);
    if (!each) gains.set(text, gainOf(text as Piece));
    else if (text.kind === "choice") gains.set(text, Math.max(...each));
    else
      gains.set(
        text,
        each.reduce((a, b) => a + b, 0),
      );
  }

  const pieces: Piece[] = [];
  for (pending.push(page); pending.length > 0;) {
    const text = pending.pop()!;
    const parts = subtextsOf(text);
    if (!parts) pieces.push(text as Piece);
    else if (text.kind !== "choice") pending.push(...parts.toReversed());
    else pending.push(parts.find((part) => gains.get(part) === gains.get(text))!);
  }
  return pieces;
}
