import { ts } from "ts-morph";
import { nodesIn } from "../../../analysis/program/syntax";
import { isViewVariable } from "../../../analysis/program/viewNames";
import type { Misspelling, Site } from "../../../errors";
import type { Cursor } from "../../Cursor";
import { nodeAtSite, sourceOf, sourcesOf } from "../../places/commandMentions";
import { attributesOf } from "../../places/markup";
import {
  compare,
  offsetIn,
  positionOf,
  spanAt,
  spanIn,
  spanOf,
  spanOfName,
  type Span,
} from "../../places/Span";
import type { Fix } from "./Fix";

/** Puts the name that was likely meant in place of the one that is written. */
export function respell(misspelling: Misspelling, site: Site, cursor: Cursor): Fix | undefined {
  const { written, meant } = differingSegmentsOf(misspelling);
  for (const { span, isShorthand } of candidatesFor(misspelling.written, site, cursor)) {
    const file = { file: span.file, text: cursor.edited.textOf(span.file) ?? "" };
    const [start, end] = [span.range.start, span.range.end].map((one) => offsetIn(file.text, one));
    const index = indexOfWord(written, file.text.slice(start, end));
    if (index < 0) continue;
    const place = spanIn(file, start! + index, start! + index + written.length);
    const newText = isShorthand ? `${written}: ${meant}` : meant;
    return {
      title: `Change to "${misspelling.meant}"`,
      edits: [{ ...place, newText }],
      isPreferred: true,
    };
  }
  return undefined;
}

/** A path may be written relative to its view, or be partly computed. Only what differs is there for sure. */
function differingSegmentsOf(misspelling: Misspelling): Misspelling {
  const [written, meant] = [misspelling.written.split("/"), misspelling.meant.split("/")];
  for (const end of [0, -1]) {
    while (written.length > 1 && meant.length > 1 && written.at(end) === meant.at(end)) {
      for (const segments of [written, meant]) segments.splice(end, 1);
    }
  }
  return { written: written.join("/"), meant: meant.join("/") };
}

/** The names, strings and attributes that a finding may be about, the likeliest first. */
function candidatesFor(
  written: string,
  site: Site,
  cursor: Cursor,
): { span: Span; isShorthand?: boolean }[] {
  const { app, view, text } = cursor;
  const source = sourceOf(site.file, app);
  const position = positionOf(site);
  const lineLength = text.slice(offsetIn(text, position)).search(/[\r\n]|$/);
  if (!source) return [{ span: spanAt(site, lineLength) }];

  const attribute =
    view && attributesOf(view).find(({ start }) => start === offsetIn(text, position));
  const node = attribute ? undefined : nodeAtSite(site, app);
  const statement = ts.findAncestor(node, ts.isStatement);
  const isText = (one: ts.Node): one is ts.Node =>
    ts.isIdentifier(one) || ts.isStringLiteralLike(one) || ts.isTemplateLiteralToken(one);
  const near = (statement ? nodesIn(statement, isText) : []).filter(
    (one) => compare(position, spanOf(one).range.end) < 0,
  );
  // The name may have come from afar, as that of a field does which is passed to a partial.
  const afar = sourcesOf(app)
    .flatMap((one) => nodesIn(one, ts.isStringLiteralLike))
    .filter((one) => one.text === written);
  const isVariable = (one: ts.Node): boolean =>
    ts.isShorthandPropertyAssignment(one.parent) && isViewVariable(one);
  return [
    ...(attribute ? [{ span: spanIn(view, attribute.valueStart, attribute.valueEnd) }] : []),
    ...[...near, ...(afar.length === 1 ? afar : [])].map((one) => ({
      span: spanOfName(one),
      isShorthand: isVariable(one),
    })),
    // An option without a value sends its text.
    ...(view && !attribute ? [{ span: spanAt(site, lineLength) }] : []),
  ];
}

function indexOfWord(word: string, text: string): number {
  const isLetter = (index: number): boolean => /[\p{L}\p{N}_$]/u.test(text[index] ?? "");
  const goesOn = (index: number): boolean => isLetter(index - 1) && isLetter(index);
  const [lowerWord, lowerText] = [word.toLowerCase(), text.toLowerCase()];
  let index = lowerText.indexOf(lowerWord);
  while (index >= 0 && (goesOn(index) || goesOn(index + word.length)))
    index = lowerText.indexOf(lowerWord, index + 1);
  return word === "" ? -1 : index;
}
