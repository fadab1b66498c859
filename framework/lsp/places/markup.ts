import { memoize } from "../../analysis/program/memoize";
import type { TextFile } from "../../analysis/program/sites";
import type { Element } from "../../analysis/summaries/html/elements";
import { parseDocument } from "../../analysis/summaries/html/parseDocument";

/** A text between tags, or what stands inside one tag. */
export interface Part {
  /** The tag that opens it, such as `<%=`. A text has none. */
  readonly tag: string | undefined;
  readonly text: string;
  readonly offset: number;
}

/** An attribute as a view spells it. Offsets are the view's, and those of its value are without quotes. */
export interface Attribute {
  readonly element: Element;
  readonly name: string;
  readonly start: number;
  readonly valueStart: number;
  readonly valueEnd: number;
}

/** The part of `ejs` that splits a view. Its typings leave it out. */
interface Tokenizer {
  Template: new (text: string) => { parseTemplateText(): string[] };
}

/** The parts of a view, which need not compile. An empty tag has an empty part. */
export function partsOf(text: string): Part[] {
  const { Template } = require("ejs") as Tokenizer;
  const parts: Part[] = [];
  let open: string | undefined;
  let offset = 0;
  for (const token of new Template(text).parseTemplateText()) {
    const start = offset;
    offset += token.length;
    if (/^<%[_=#-]?$/.test(token)) parts.push({ tag: (open = token), text: "", offset });
    else if (/^[_-]?%>$/.test(token)) open = undefined;
    else if (open) parts.push({ ...parts.pop()!, text: token });
    else parts.push({ tag: undefined, text: token, offset: start });
  }
  return parts;
}

export function isPrinting({ tag }: Part): boolean {
  return tag === "<%=" || tag === "<%-";
}

/** The attributes in one view's own HTML, whichever branch they are in. */
export const attributesOf = memoize(({ text }: TextFile): Attribute[] => {
  // Each tag is blanked out with as many characters, so that offsets stay as they are.
  let html = "";
  for (const part of partsOf(text)) {
    const shown = part.tag ? (isPrinting(part) ? "_" : " ").repeat(part.text.length) : part.text;
    html = html.padEnd(part.offset, html.endsWith("_") || isPrinting(part) ? "_" : " ") + shown;
  }
  return parseDocument(html).elements.flatMap((element) =>
    Object.entries(element.sourceCodeLocation!.attrs ?? {}).flatMap(([name, place]) => {
      const { startOffset: start, endOffset: end } = place;
      const [opening, quote = ""] = /^[^=]*=\s*(["'])?/.exec(html.slice(start, end)) ?? [];
      if (opening === undefined) return [];
      return {
        element,
        name,
        start,
        valueStart: start + opening.length,
        valueEnd: end - quote.length,
      };
    }),
  );
});
