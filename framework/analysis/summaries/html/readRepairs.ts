import { html } from "parse5";
import type { Site } from "../../../errors";
import { isComputed, siteInDocument, type Document } from "./documentsOf";
import { startOf, type Element } from "./elements";
import type { Parsed, Tag } from "./parseDocument";
import { namesLeftToTests } from "./surroundings";
import { frames, needsEndTag, voids } from "./tagNames";

/** A place where the browser builds another tree than the tags spell out. */
export interface Repair {
  readonly kind: RepairKind;
  readonly site: Site;
  /** The name of the element or attribute. */
  readonly name: string;
  /** The tag that has a part in it, such as `</div>`. */
  readonly other?: { readonly tag: string; readonly site: Site } | undefined;
  /** It may come about only if two tests disagree that never do. */
  readonly isDoubtful: boolean;
}

export type RepairKind =
  /** No end tag follows, or only a "/" in its start tag, or one follows after that of its parent. */
  | "unclosed"
  | "self-closed"
  | "crossed"
  /** An end tag closes nothing. */
  | "stray"
  /** The browser ignores the start tag, ends the element at another tag, or moves it out of a table. */
  | "ignored"
  | "cut-short"
  | "moved"
  | "repeated-attribute";

interface Fault {
  readonly kind: RepairKind;
  readonly tag: Tag;
  readonly other?: Tag | undefined;
  /** The end tag that comes too late. */
  readonly end?: Tag;
}

export function readRepairs(parsed: Parsed, document: Document): Repair[] {
  const siteOf = ({ offset }: Tag): Site => siteInDocument(document, offset);
  const built = new Map(parsed.elements.map((element) => [startOf(element), element]));
  const { pairs, faults: unpaired } = pairTags(parsed.tags, built);
  const faults =
    unpaired.length > 0
      ? causesOf(parsed.tags, built, siteOf)
      : departures(parsed.tags, pairs, built);
  const leftToTests = faults.length > 0 ? namesLeftToTests(document.pieces) : new Set();
  const isDoubtful =
    [...unpaired, ...faults].some(
      ({ tag, other }) => leftToTests.has(tag.name) || leftToTests.has(other?.name),
    ) || parsed.tags.some(({ name }) => isComputed(name));

  const repairs = faults.map(({ kind, tag, other }): Repair => ({
    kind,
    site: siteOf(tag),
    name: tag.name,
    other: other && { tag: `<${other.isEnd ? "/" : ""}${other.name}>`, site: siteOf(other) },
    isDoubtful,
  }));
  for (const end of parsed.repeatedAttributes) {
    const name = /[^\s"']*$/.exec(document.text.slice(Math.max(0, end - 80), end))![0];
    const site = siteInDocument(document, end - name.length);
    // Two flags may come from tests that exclude each other, and a repeated flag loses nothing.
    if (
      document.text[end] === "=" &&
      /^[\w:-]+$/.test(name) &&
      !saysItAgain(name, end, parsed, document)
    )
      repairs.push({ kind: "repeated-attribute", site, name, isDoubtful: false });
  }
  return repairs;
}

/** Whether the attribute whose name ends here is written just as the first of its name. */
function saysItAgain(name: string, end: number, { elements }: Parsed, { text }: Document): boolean {
  const first = elements.findLast((one) => startOf(one) < end)?.sourceCodeLocation?.attrs?.[name];
  const written = first && text.slice(first.startOffset, first.endOffset);
  return !!written && /["']$/.test(written) && text.startsWith(written, end - name.length);
}

/** One tag too few or too many upsets the pairs around it, so each fault is taken out before the next is sought. */
function causesOf(
  tags: readonly Tag[],
  built: ReadonlyMap<number, Element>,
  siteOf: (tag: Tag) => Site,
): Fault[] {
  const { pairs, faults } = pairTags(tags, built);
  const [first] = faults;
  if (!first) return [];
  // What seems to cross another element may only have been closed by an end tag too many.
  const spare =
    first.kind === "crossed" &&
    faults.find(({ kind, tag }) => kind === "stray" && tag.name === first.other?.name);
  const cause = blame(spare ? { kind: "stray", tag: first.other! } : first, pairs, siteOf);
  const rest = tags.filter((tag) => tag !== cause.tag && tag !== cause.end);
  return [cause, ...causesOf(rest, built, siteOf)];
}

/** Gives each start tag its end tag, as the author would. */
function pairTags(
  tags: readonly Tag[],
  built: ReadonlyMap<number, Element>,
): { pairs: Map<Tag, Tag>; faults: Fault[] } {
  const pairs = new Map<Tag, Tag>();
  const faults: Fault[] = [];
  const open: Tag[] = [];
  const leaveOpen = (left: Tag[], other?: Tag): void => {
    for (const tag of left.reverse().filter(({ name }) => needsEndTag(name)))
      faults.push({ kind: "unclosed", tag, other });
  };
  for (const tag of tags.filter(({ name }) => !voids.has(name) && !frames.has(name))) {
    if (!tag.isEnd) {
      const isForeign = built.get(tag.offset)?.namespaceURI !== html.NS.HTML;
      if (!tag.closesItself) open.push(tag);
      else if (!isForeign) faults.push({ kind: "self-closed", tag });
      continue;
    }
    const index = open.findLastIndex(({ name }) => name === tag.name);
    if (index >= 0) {
      leaveOpen(open.splice(index + 1), tag);
      pairs.set(open.pop()!, tag);
      continue;
    }
    const early = faults.findLastIndex(
      (one) => one.kind === "unclosed" && one.tag.name === tag.name,
    );
    if (early >= 0) faults[early] = { ...faults[early]!, kind: "crossed", end: tag };
    else faults.push({ kind: "stray", tag });
  }
  leaveOpen(open);
  return { pairs, faults };
}

/**
 * Where an end tag is missing, the next of its name stands in, and an outer element is left without
 * one. Files and indentation show which element the author left open, and which end tag is spare.
 * A pair that spans two files always gives way to the outer one, as a view does to its layout.
 */
function blame(fault: Fault, pairs: ReadonlyMap<Tag, Tag>, siteOf: (tag: Tag) => Site): Fault {
  const fit = (a: Tag, b: Tag): number => {
    const [x, y] = [siteOf(a), siteOf(b)];
    return x.file !== y.file ? 0 : x.line === y.line ? 3 : x.column === y.column ? 2 : 1;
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

/** The places where tags that pair up well still give another tree. Those inside another are left out. */
function departures(
  tags: readonly Tag[],
  pairs: ReadonlyMap<Tag, Tag>,
  built: ReadonlyMap<number, Element>,
): Fault[] {
  const faults: Fault[] = [];
  let resume = 0;
  for (const tag of tags) {
    if (tag.isEnd || tag.offset < resume || frames.has(tag.name)) continue;
    const end = pairs.get(tag);
    const fault = departureOf(tag, end, built.get(tag.offset), tags);
    if (!fault) continue;
    faults.push(fault);
    resume = end?.offset ?? 0;
  }
  return faults;
}

function departureOf(
  tag: Tag,
  end: Tag | undefined,
  element: Element | undefined,
  tags: readonly Tag[],
): Fault | undefined {
  if (!element) return { kind: "ignored", tag };
  const siblings = element.parentNode!.childNodes;
  const next = siblings
    .slice(siblings.indexOf(element) + 1)
    .find((one) => one.nodeName === "table");
  const isFormInTable =
    tag.name === "form" && /^(table|tbody|thead|tfoot|tr)$/.test(element.parentNode!.nodeName);
  if (
    isFormInTable ||
    (next?.sourceCodeLocation && next.sourceCodeLocation.startOffset < tag.offset)
  )
    return { kind: "moved", tag };
  const { endTag, endOffset } = element.sourceCodeLocation!;
  if (!end || endTag?.startOffset === end.offset) return undefined;
  const other = tags.find(({ offset }) => offset >= endOffset && offset > tag.offset);
  // An inner element of the same name takes the end tag, and is reported itself.
  return other && !other.isEnd && other.offset < end.offset
    ? { kind: "cut-short", tag, other }
    : undefined;
}
