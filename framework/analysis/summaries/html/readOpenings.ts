import type { Text } from "../../domain/model";
import { isComputed, placeholder, type Document } from "./documentsOf";
import { attributeOf, isScript, textIn, type Element } from "./elements";

/** A computed part of a page, in a place where escaping does not keep it text. */
export interface Opening {
  readonly hole: Extract<Text, { kind: "hole" }>;
  readonly place: Place;
  /** The name of its attribute or element. */
  readonly name: string;
}

/** A "source" is an address from which the page takes code, and "quoted" is between double quotes. */
export type Place =
  | "address"
  | "source"
  | "handler"
  | "script"
  | "style"
  | "document"
  | "unquoted"
  | "tag"
  | "quoted";

const addresses = new Set(["a href", "area href", "iframe src", "object data", "embed src"]);
const sources =
  /^(script src|base href|link href|\S+ (action|formaction|(data-)?hx-(get|post|put|patch|delete)))$/;
/** The browser's own handlers, and those of htmx, Alpine and Vue. */
const handlers =
  /^(on[a-z]+$|(data-)?hx-on|[@:]|x-(data|init|on|bind|show|if|text|html|effect)|v-)/;

export function readOpenings(elements: readonly Element[], document: Document): Opening[] {
  const openings: Opening[] = [];
  const add = (
    text: string,
    name: string,
    placeAfter: (before: string) => Place | undefined,
  ): void => {
    for (const match of text.matchAll(placeholder)) {
      const hole = document.pieces[Number(match[1])]!;
      const place = placeAfter(text.slice(0, match.index));
      // Only what is printed raw can end its quotes.
      if (hole.kind === "hole" && place && (place !== "quoted" || hole.raw))
        openings.push({ hole, place, name });
    }
  };
  for (const element of elements) {
    const { tagName } = element;
    add(tagName, "tag", () => "tag");
    if (isScript(element)) add(textIn(element), tagName, () => "script");
    if (tagName === "style") add(textIn(element), tagName, () => "style");
    for (const { name, value } of element.attrs) {
      add(name, tagName, () => "tag");
      // The parser's end of an attribute is off where the next one follows without a space.
      const start = element.sourceCodeLocation!.attrs?.[name]?.startOffset;
      if (!isComputed(value)) continue;
      const rest =
        start === undefined ? '"' : document.text.slice(document.text.indexOf("=", start + 1) + 1);
      const quote = rest.trimStart()[0]!;
      add(value, name, (before) => placeIn(element, name, quote, before));
    }
  }
  return openings;
}

function placeIn(element: Element, name: string, quote: string, before: string): Place | undefined {
  if (quote !== '"' && quote !== "'") return "unquoted";
  if (handlers.test(name) || /^\s*javascript:/i.test(before)) return "handler";
  if (name === "style") return "style";
  if (name === "srcdoc") return "document";
  const key = `${element.tagName} ${name}`;
  const isInert = element.tagName === "link" && attributeOf(element, "rel") !== "stylesheet";
  if (addresses.has(key) && before.trim() === "") return "address";
  if (sources.test(key) && !isInert && /^\s*(\/|(https?:)?\/\/[^/?#]*)?$/.test(before))
    return "source";
  if (key === "meta content" && /^\d+\s*;\s*url=$/i.test(before)) return "source";
  return quote === '"' ? "quoted" : undefined;
}
