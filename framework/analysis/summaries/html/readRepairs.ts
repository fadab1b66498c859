import type { Site } from "../../../errors";
import { isComputed, siteInDocument, type Document } from "./documentsOf";
import { startOf, type Element } from "./elements";
import { causesOf, pairTags, type Fault, type FaultKind } from "./pairTags";
import type { Parsed, Tag } from "./parseDocument";
import { namesLeftToTests } from "./surroundings";
import { frames } from "./tagNames";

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
  | FaultKind
  | "repeated-attribute"
  /** The value of an attribute lacks its second quote. */
  | "open-quote";

/** A tag has no business in the value of these attributes. */
const withoutMarkup = new Set("class id name type for rel method action href src".split(" "));

export function readRepairs(parsed: Parsed, document: Document): Repair[] {
  // Such a value swallows tags, so what else seems wrong may only follow from it.
  const openQuotes = parsed.elements.flatMap((element) => openQuotesOf(element, document));
  if (openQuotes.length > 0) return openQuotes;
  const siteOf = ({ offset }: Tag): Site => siteInDocument(document, offset);
  const built = new Map(parsed.elements.map((element) => [startOf(element), element]));
  const { pairs, faults: unpaired } = pairTags(parsed.tags, built);
  const faults =
    unpaired.length > 0
      ? causesOf(parsed.tags, built, document)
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

function openQuotesOf(element: Element, document: Document): Repair[] {
  return element.attrs
    .filter(
      ({ name, value }) =>
        withoutMarkup.has(name) &&
        /<\/?[a-z]+[\s>]/i.test(value) &&
        !/^(data|javascript):/i.test(value),
    )
    .map(({ name }) => {
      const site = siteInDocument(document, startOf(element, name));
      return { kind: "open-quote", site, name, isDoubtful: false };
    });
}

/** Whether the attribute whose name ends here is written just as the first of its name. */
function saysItAgain(name: string, end: number, { elements }: Parsed, { text }: Document): boolean {
  const first = elements.findLast((one) => startOf(one) < end)?.sourceCodeLocation?.attrs?.[name];
  const written = first && text.slice(first.startOffset, first.endOffset);
  return !!written && /["']$/.test(written) && text.startsWith(written, end - name.length);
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
