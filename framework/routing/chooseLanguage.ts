interface Range {
  readonly tag: string;
  readonly weight: number;
}

/** No browser sends more, and each costs a pass over the offered languages. */
const maxRanges = 64;

/** The offered language that best matches an `Accept-Language` header, else the first. */
export function chooseLanguage(header: string | undefined, offered: readonly string[]): string {
  const ranges = parseRanges(header ?? "");
  const open = offered
    .map((language) => ({ language, tag: language.toLowerCase(), named: 0 }))
    .filter((offer) => {
      const named = closestRange(ranges, offer.tag);
      offer.named = named?.weight ?? 0;
      return named?.weight !== 0;
    });

  // Another region of a wanted language is closer than a language that nobody named.
  let sibling: string | undefined;
  for (const { tag, weight } of ranges) {
    if (weight === 0) break;
    if (tag === "*" && sibling) break;
    const match =
      tag === "*"
        ? open.find((offer) => offer.named === 0)
        : (open.find((offer) => offer.tag === tag) ??
          best(open, (offer) => (covers(offer.tag, tag) ? offer.tag.length : 0)) ??
          best(open, (offer) => (covers(tag, offer.tag) ? 1 + weightOf(ranges, offer.tag) : 0)));
    if (match) return match.language;
    sibling ??= open.find((offer) => offer.tag.split("-")[0] === tag.split("-")[0])?.language;
  }
  return sibling ?? open[0]?.language ?? offered[0]!;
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

/** Whether `narrow` is `wide` or one of its regions or scripts. */
function covers(wide: string, narrow: string): boolean {
  return narrow === wide || narrow.startsWith(`${wide}-`);
}

function closestRange(ranges: readonly Range[], tag: string): Range | undefined {
  return best(ranges, (range) => (covers(range.tag, tag) ? range.tag.length : 0));
}

function weightOf(ranges: readonly Range[], tag: string): number {
  return ranges.find((range) => range.tag === tag)?.weight ?? 0;
}

/** The first item with the highest score above zero. */
function best<T>(items: readonly T[], score: (item: T) => number): T | undefined {
  return items.reduce<T | undefined>(
    (found, item) => (score(item) > (found === undefined ? 0 : score(found)) ? item : found),
    undefined,
  );
}
