import type { Document } from "./documentsOf";
import type { Parsed } from "./parseDocument";
import { readIds, type Ids } from "./readIds";
import { readInlineCode, type InlineCode } from "./readInlineCode";
import { readOpenings, type Opening } from "./readOpenings";
import { scriptTextsOf } from "./scriptTextsOf";

/** What the rules ask about the HTML of one document. Its tree is too large to keep. */
export interface Markup extends Ids, InlineCode {
  readonly isWhole: boolean;
  readonly openings: readonly Opening[];
  readonly scriptTexts: readonly string[];
}

export function readMarkup(parsed: Parsed, document: Document): Markup {
  const { elements, isWhole } = parsed;
  return {
    isWhole,
    openings: readOpenings(elements, document),
    scriptTexts: scriptTextsOf(elements),
    ...readIds(elements, document),
    ...readInlineCode(elements, document),
  };
}
