import { ts } from "ts-morph";
import type { Sources } from "../walk/Value";
import { descendants } from "./descendants";

const sifters = /^(filter|find|findLast|every|some)$/;
const notNull = /(\w+)\W+is not\W+null/gi;
const found = new WeakMap<object, Set<string>>();

/** Whether the app's code, or one of these views, picks items or rows by this property. */
export function isSifted(
  name: string,
  { appFiles }: Sources,
  views: Iterable<ts.SourceFile>,
): boolean {
  return [appFiles, ...views].some((place) => {
    if (!found.has(place)) found.set(place, new Set([place].flat().flatMap(siftedIn).map(plain)));
    return found.get(place)!.has(plain(name));
  });
}

function siftedIn(file: ts.SourceFile): string[] {
  const callbacks = descendants(file, ts.isCallExpression)
    .filter(({ expression: e }) => ts.isPropertyAccessExpression(e) && sifters.test(e.name.text))
    .flatMap((call) => call.arguments);
  const tests = descendants(file, ts.isIfStatement)
    .filter(({ thenStatement, parent }) => {
      const skips = /\bcontinue\b/.test(thenStatement.getText());
      return /\.(push|add|set)\(/.test((skips ? parent : thenStatement).getText());
    })
    .map(({ expression }) => expression);
  return [
    ...[...callbacks, ...tests].flatMap((node) => node.getText().match(/[\w$]+/g) ?? []),
    ...[...file.text.matchAll(notNull)].map(([, column]) => column!),
  ];
}

/** The column `due_at` is the property `dueAt`. */
function plain(name: string): string {
  return name.replaceAll("_", "").toLowerCase();
}
