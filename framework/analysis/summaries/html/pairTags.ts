import { html } from "parse5";
import type { Site } from "../../../errors";
import { siteInDocument, type Document } from "./documentsOf";
import type { Element } from "./elements";
import type { Tag } from "./parseDocument";
import { frames, needsEndTag, voids } from "./tagNames";

export type FaultKind =
  /** No end tag follows, or only a "/" in its start tag, or one follows after that of its parent. */
  | "unclosed"
  | "self-closed"
  | "crossed"
  /** An end tag closes nothing. */
  | "stray"
  /** The browser ignores the start tag, ends the element at another tag, or moves it out of a table. */
  | "ignored"
  | "cut-short"
  | "moved";

export interface Fault {
  readonly kind: FaultKind;
  readonly tag: Tag;
  readonly other?: Tag | undefined;
  /** The end tag that comes too late. */
  readonly end?: Tag;
}

/** One tag too few or too many upsets the pairs around it, so each fault is taken out before the next is sought. */
export function causesOf(
  tags: readonly Tag[],
  built: ReadonlyMap<number, Element>,
  document: Document,
): Fault[] {
  const { pairs, faults } = pairTags(tags, built);
  const [first] = faults;
  if (!first) return [];
  // What seems to cross another element may only have been closed by an end tag too many.
  const spare =
    first.kind === "crossed" &&
    faults.find(({ kind, tag }) => kind === "stray" && tag.name === first.other?.name);
  const cause = blame(spare ? { kind: "stray", tag: first.other! } : first, pairs, document);
  const rest = tags.filter((tag) => tag !== cause.tag && tag !== cause.end);
  return [cause, ...causesOf(rest, built, document)];
}

/** Gives each start tag its end tag, as the author would. */
export function pairTags(
  tags: readonly Tag[],
  built: ReadonlyMap<number, Element>,
): { pairs: Map<Tag, Tag>; faults: Fault[] } {
  const pairs = new Map<Tag, Tag>();
  const faults: Fault[] = [];
  const open: Tag[] = [];
  /** A cell needs no end tag, so it is at fault only if one follows after all. */
  const cells: Fault[] = [];
  const leaveOpen = (left: Tag[], other?: Tag): void => {
    for (const tag of left.reverse()) {
      if (needsEndTag(tag.name)) faults.push({ kind: "unclosed", tag, other });
      else if (/^t[dh]$/.test(tag.name) && other?.name === "form")
        cells.push({ kind: "crossed", tag, other });
    }
  };
  for (const tag of tags.filter(({ name }) => !voids.has(name) && !frames.has(name))) {
    if (!tag.isEnd) {
      const isForeign = built.get(tag.offset)?.namespaceURI !== html.NS.HTML;
      if (!tag.closesItself) open.push(tag);
      else if (!isForeign) faults.push({ kind: "self-closed", tag });
      continue;
    }
    const index = open.findLastIndex(({ name }) => closes(tag.name, name));
    if (index >= 0) {
      leaveOpen(open.splice(index + 1), tag);
      pairs.set(open.pop()!, tag);
      continue;
    }
    const early = faults.findLastIndex(
      (one) => one.kind === "unclosed" && one.tag.name === tag.name,
    );
    if (early >= 0) faults[early] = { ...faults[early]!, kind: "crossed", end: tag };
    else if (cells.at(-1)?.tag.name === tag.name) faults.push({ ...cells.pop()!, end: tag });
    else faults.push({ kind: "stray", tag });
  }
  leaveOpen(open);
  return { pairs, faults };
}

/** The end tag of any heading closes any other. */
function closes(end: string, start: string): boolean {
  return end === start || (/^h[1-6]$/.test(end) && /^h[1-6]$/.test(start));
}

/**
 * Where an end tag is missing, the next of its name stands in, and an outer element is left without
 * one. Files and indentation show which element the author left open, and which end tag is spare.
 * A pair that spans two files always gives way to the outer one, as a view does to its layout.
 */
function blame(fault: Fault, pairs: ReadonlyMap<Tag, Tag>, document: Document): Fault {
  const fit = (a: Tag, b: Tag): number => {
    const [x, y] = [a, b].map(({ offset }) => siteInDocument(document, offset)) as [Site, Site];
    if (x.file !== y.file) return 0;
    if (x.line === y.line) return 3;
    // The end tag of a paragraph often follows its last word.
    const endsText = /[^\s>]/.test(document.text[b.offset - 1] ?? "");
    return x.column === y.column || endsText ? 2 : 1;
  };
  let { tag } = fault;
  if (fault.kind === "unclosed") {
    for (const [start, end] of [...pairs].reverse()) {
      const isInside = start.name === tag.name && start.offset > tag.offset;
      if (isInside && fit(tag, end) > (fit(start, end) || -1)) tag = start;
    }
  } else if (fault.kind === "stray") {
    for (const [start, end] of [...pairs].reverse()) {
      const isBefore = end.name === tag.name && end.offset < tag.offset;
      if (isBefore && fit(start, tag) > (fit(start, end) || -1)) tag = end;
    }
  }
  return tag === fault.tag ? fault : { kind: fault.kind, tag };
}
