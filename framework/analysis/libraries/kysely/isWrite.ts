import { isRead } from "../../../database/statements";
import type { EffectOf } from "../../domain/model";
import { chainOf, methodOf, termOf, type Term } from "./Term";

export const writingMethods: ReadonlySet<unknown> = new Set([
  "insertInto",
  "replaceInto",
  "updateTable",
  "deleteFrom",
  "mergeInto",
]);

/** Whether a query changes rows. SQL that is wholly computed does not count. */
export function isWrite({ query }: EffectOf<"query">): boolean {
  const term = termOf(query)!;
  const { root, calls } = chainOf(term);
  if (root.kind !== "tag") return calls.some((call) => writingMethods.has(methodOf(call)));
  const text = fixedTextOf(term).trim();
  return /\b(insert|replace|update|delete)\b/i.test(text) && !isRead(text);
}

/** The SQL that a template and its fragments spell out, without their values. */
function fixedTextOf(term: Term): string {
  if (term.kind === "constant") return `${term.value}`;
  if (term.kind === "text") return term.parts.map(fixedTextOf).join("");
  const { root, calls } = chainOf(term);
  const [start] = calls;
  const [first, ...holes] = start?.args ?? [];
  if (root.kind !== "tag" || !first) return " ";
  if (first.kind !== "list" || methodOf(start!)) return fixedTextOf(first);
  const fragments = holes.map((hole) => (hole.kind === "call" ? fixedTextOf(hole) : "?"));
  return first.items.map((text, index) => fixedTextOf(text) + (fragments[index] ?? "")).join("");
}
