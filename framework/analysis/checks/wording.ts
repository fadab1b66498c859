import type { ts } from "ts-morph";
import { statusName } from "../../rules/Status";
import type { CommandModel, Outcome } from "../Model";

export function describeOutcome({ name }: CommandModel, { status, known }: Outcome): string {
  return known ? `${name} returns ${statusName(status!)}` : `${name} ends`;
}

/** Code as a message can name it. */
export function quote(node: ts.Node, otherwise = "This"): string {
  const text = node.getText().replace(/\s+/g, " ");
  return text.length > 40 ? otherwise : text;
}

/** "a, b and c". A long list is cut short. */
export function listOf(items: Iterable<string>, word: "and" | "or" = "and", limit = 4): string {
  const all = [...new Set(items)];
  const shown =
    all.length > limit ? [...all.slice(0, limit - 1), `${all.length - limit + 1} more`] : all;
  return shown.length < 2
    ? shown.join()
    : `${shown.slice(0, -1).join(", ")} ${word} ${shown.at(-1)}`;
}
