import type { AppProgram } from "../program/AppProgram";
import { ts } from "../program/compiler";
import { declaredName, isNamed } from "../program/syntax";
import type { Value } from "./model";
import { inputsOf, trailOf } from "./values";

/** The list that `new Map([…])` or `new Set([…])` was made from, unless some code changes the collection. */
export function entriesOf(
  collection: Value,
  app: AppProgram,
): { entries: Value; isMap: boolean } | undefined {
  const trail = trailOf(collection);
  const made = trail.at(-1);
  const [entries] = inputsOf(collection);
  if (!made || !ts.isNewExpression(made) || entries?.content.kind !== "list") return undefined;
  const isMap = isNamed(made.expression, "Map");
  const names = trail.map((node) => (ts.isIdentifier(node) ? node.text : declaredName(node)));
  const isChanged = names.some((name) => app.changedNames.has(name ?? ""));
  return (isMap || isNamed(made.expression, "Set")) && !isChanged && app.ownerOf(made) === "app"
    ? { entries, isMap }
    : undefined;
}
