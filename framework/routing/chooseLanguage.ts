import { closestLanguage, kinshipOf } from "./closestLanguage";

interface Range {
  readonly tag: string;
  readonly weight: number;
}

/** No browser sends more, and each costs a pass over the offered languages. */
const maxRanges = 32;
const maxHeaderLength = 256;
const maxRemembered = 1000;

/** By the offered languages, then by header. Matching is slow, and visitors send few different ones. */
const choices = new WeakMap<readonly string[], Map<string, string>>();

/** The offered language that best matches an `Accept-Language` header, else the first. */
export function chooseLanguage(header: string | undefined, offered: readonly string[]): string {
  header ??= "";
  let byHeader = choices.get(offered);
  if (!byHeader || byHeader.size === maxRemembered) choices.set(offered, (byHeader = new Map()));
  const choice = byHeader.get(header) ?? choose(parseRanges(header), offered);
  if (header.length <= maxHeaderLength) byHeader.set(header, choice);
  return choice;
}

function choose(ranges: readonly Range[], offered: readonly string[]): string {
  const open = offered.filter((offer) => rangeFor(offer, ranges)?.weight !== 0);
  const wanted = ranges.filter(({ weight }) => weight > 0).map(({ tag }) => tag);
  const named = wanted.filter((tag) => tag !== "*");
  const kinOf = (tag: string): string[] => open.filter((offer) => kinshipOf(tag, offer) !== "none");

  for (const tag of wanted) {
    if (tag === "*") {
      // Another region of a wanted language is closer than a language that nobody named.
      if (named.slice(0, wanted.indexOf(tag)).some((each) => kinOf(each).length > 0)) break;
      const other = open.find((offer) => !rangeFor(offer, ranges));
      if (other) return other;
      continue;
    }
    const exact = open.find((offer) => offer.toLowerCase() === tag);
    if (exact) return exact;
    const kin = kinOf(tag);
    if (!kin.some((offer) => kinshipOf(tag, offer) === "near")) continue;
    // After `de`, the header may go on to name a region. Before it, `en-AU` says which English is meant.
    const narrower = named.filter((each) => each.startsWith(`${tag}-`));
    const spelt = narrower.flatMap((each) => kin.filter((offer) => offer.toLowerCase() === each));
    return spelt[0] ?? closestLanguage(narrower[0] ?? tag, kin) ?? kin[0]!;
  }

  const tag = named.find((each) => kinOf(each).length > 0);
  if (tag) return closestLanguage(tag, kinOf(tag)) ?? kinOf(tag)[0]!;
  return (named[0] && closestLanguage(named[0], open)) ?? open[0] ?? offered[0]!;
}

/** By falling weight. Among equals the header's order holds, but `*` comes last. */
function parseRanges(header: string): Range[] {
  return header
    .split(",", maxRanges)
    .map((item) => {
      const tag = item.split(";", 1)[0]!.trim().toLowerCase().replaceAll("_", "-");
      const weight = /;\s*q\s*=\s*(\d*\.?\d+)/i.exec(item)?.[1];
      return { tag, weight: Math.min(1, Number(weight ?? 1)) };
    })
    .filter(({ tag }) => tag !== "")
    .sort((a, b) => b.weight - a.weight || Number(a.tag === "*") - Number(b.tag === "*"));
}

/** The narrowest range that names a language, or a wider one that it belongs to. */
function rangeFor(language: string, ranges: readonly Range[]): Range | undefined {
  return ranges
    .filter(({ tag }) => `${language.toLowerCase()}-`.startsWith(`${tag}-`))
    .sort((a, b) => b.tag.length - a.tag.length)[0];
}
