import { ts } from "ts-morph";
import { descendants } from "../source/descendants";
import type { Path } from "./Value";

const laterWords = new WeakMap<ts.Node, Set<string>>();

/** Forgets the variables that no code after this statement names, so that more paths can meet. */
export function forgetDead(path: Path, after: ts.Node): Path {
  const scope = ts.findAncestor(after, ts.isFunctionLike);
  if (!scope) return path;
  const isDead = (slot: ts.Node | string): boolean =>
    typeof slot !== "string" &&
    ts.findAncestor(slot, ts.isFunctionLike) === scope &&
    !wordsAfter(after, scope).has(ts.getNameOfDeclaration(slot as ts.Declaration)?.getText() ?? "");
  const slots = [...path.slots].filter(([slot]) => !isDead(slot));
  return slots.length === path.slots.size ? path : { ...path, slots: new Map(slots) };
}

/** A loop comes round again, and an inner function may be called at any time. */
function wordsAfter(statement: ts.Node, scope: ts.Node): Set<string> {
  let words = laterWords.get(statement);
  if (!words) {
    let from = statement.end;
    for (let node = statement; node !== scope; node = node.parent) {
      if (ts.isIterationStatement(node, false)) from = node.pos;
    }
    const isInner = (name: ts.Node): boolean => ts.findAncestor(name, ts.isFunctionLike) !== scope;
    const names = descendants(scope, ts.isIdentifier).filter(
      (name) => name.pos >= from || isInner(name),
    );
    laterWords.set(statement, (words = new Set(names.map(({ text }) => text))));
  }
  return words;
}
