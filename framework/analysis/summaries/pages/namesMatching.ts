import { posix } from "node:path";
import type { Value } from "../../domain/model";
import { flatten } from "../../domain/texts";
import type { View } from "../../program/View";
import type { ViewFiles } from "../../program/ViewFiles";
import { hole, patternOf } from "../links/samples";

/** The names of the views that a partly computed name, such as `"icons/" + kind`, can mean. */
export function namesMatching(
  { content }: Value,
  from: View | undefined,
  views: ViewFiles,
): string[] | undefined {
  if (content.kind !== "text") return undefined;
  const given = flatten(content.text, hole).replace(/\.ejs$/, "");
  if (given.startsWith(hole)) return undefined;
  const pattern = patternOf(posix.resolve("/", posix.dirname(from?.name ?? ""), given));
  const names = [...views.all.values()]
    .map(({ name }) => `/${name}`)
    .filter((name) => pattern.test(name));
  if (names.length > 0) return names;
  // Files of other kinds are not listed. Any other name is missing, whatever fills it in.
  return posix.extname(given) ? undefined : [given.replaceAll(hole, "…")];
}
