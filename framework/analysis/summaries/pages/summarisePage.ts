import { effectsOf } from "../../domain/effects";
import type { Path } from "../../domain/model";
import { noText } from "../../domain/texts";
import type { AbstractInterpreter } from "../../interpreter/AbstractInterpreter";
import { startOfFile } from "../../program/sites";
import type { ViewFiles } from "../../program/ViewFiles";
import type { Gap } from "../Gap";
import { documentsOf } from "../html/documentsOf";
import { readMarkup } from "../html/Markup";
import { parseDocument } from "../html/parseDocument";
import { readLinks } from "../html/readLinks";
import { readRepairs } from "../html/readRepairs";
import { repairsOfOtherWays } from "../html/repairsOfOtherWays";
import type { Occasion, Page } from "./Page";
import { PageWalk, type Scope } from "./PageWalk";

/** An occasion, with what is known when its view starts. */
export interface Scene {
  readonly occasion: Occasion;
  readonly scope: Scope;
  readonly path: Path;
}

/** Walks a view with its layout and partials, and reads what it prints as a browser would. */
export function summarisePage(
  { occasion, scope, path }: Scene,
  views: ViewFiles,
  interpreter: AbstractInterpreter,
): Page {
  const { view, format } = occasion;
  const walk = new PageWalk(occasion, views);
  const { result, effects } = interpreter.run(
    (frame) => walk.render(view, scope, path, frame) ?? noText,
    walk,
  );
  const gaps: Gap[] = effectsOf("gap", effects).map(({ node, message, advice }) => ({
    at: node,
    message,
    advice,
  }));
  if (!result) {
    const message = "This view has too many paths to follow, so part of it is unchecked.";
    gaps.push({ at: startOfFile(view.file), message, advice: "Move a part of it into a partial." });
    walk.record(view, { kind: "unfinished" });
  }
  const output = result ?? noText;
  const found = (format === "text" ? [] : documentsOf(output)).map((document) => {
    const parsed = parseDocument(document.text);
    return {
      ...readLinks(parsed.elements, document),
      markup: readMarkup(parsed, document),
      repairs: readRepairs(parsed, document),
    };
  });
  return {
    ...occasion,
    output,
    links: found.flatMap(({ links }) => links),
    strayFields: found.flatMap(({ strayFields }) => strayFields),
    markup: found.map(({ markup }) => markup),
    repairs:
      format === "html"
        ? [
            ...found.flatMap(({ repairs }) => repairs),
            ...repairsOfOtherWays(output, walk.events.keys()),
          ]
        : [],
    events: walk.events,
    effects,
    gaps,
  };
}
