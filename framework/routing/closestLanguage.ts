/**
 * How an offered language stands to a wanted one. It is `"far"` if it is the same language in
 * another script, or if each names a region and the two differ.
 */
export function kinshipOf(wanted: string, offered: string): "near" | "far" | "none" {
  const [a, b] = [`${wanted}-`.toLowerCase(), `${offered}-`.toLowerCase()];
  if (a.startsWith(b) || b.startsWith(a)) return "near";
  const [one, other] = [localeOf(wanted), localeOf(offered)];
  if (!one || !other || languageOf(one) !== languageOf(other)) return "none";
  const otherRegion = one.region && other.region && one.region !== other.region;
  return otherRegion || one.maximize().script !== other.maximize().script ? "far" : "near";
}

/** The offered language that Unicode's language matching finds closest, if any is close enough. */
export function closestLanguage(wanted: string, offered: readonly string[]): string | undefined {
  const tag = localeOf(wanted)?.baseName;
  // Of two that are equally close the first wins, so `de` stands before `de-AT`.
  const candidates = offered
    .map((language) => ({ language, tag: localeOf(language)?.baseName ?? "" }))
    .filter((candidate) => candidate.tag !== "")
    .sort((a, b) => a.tag.split("-").length - b.tag.split("-").length);
  if (!tag || candidates.length < 2) return undefined;
  const { match } =
    require("@formatjs/intl-localematcher") as typeof import("@formatjs/intl-localematcher");
  const found = match(
    [tag],
    candidates.map((candidate) => candidate.tag),
    "und",
  );
  return candidates.find((candidate) => candidate.tag === found)?.language;
}

/** Norwegian has two codes in common use, which `Intl` does not fold as it does `iw` and `he`. */
function languageOf({ language }: Intl.Locale): string {
  return language === "nb" ? "no" : language;
}

/** A header may hold anything. */
function localeOf(tag: string): Intl.Locale | undefined {
  try {
    return new Intl.Locale(tag);
  } catch {
    return undefined;
  }
}
