import type { Case } from "../cases";
import { posts } from "../storeCases";

export const usesStore = true;
const declares = (table: string, columns: string, says?: string): Case =>
  posts("", {
    above: `declare module "../store" { interface Tables { ${table}: { id: Generated<number>; ${columns} } } }`,
    ...(says && { finds: ["table-type"], says }),
  });

export const cases: Record<string, Case> = {
  "a column that no migration makes": declares("notes", "colour: string", "No migration makes"),
  "a column that may be NULL": declares("files", "text: string", "may be NULL"),
  "text for a number": declares("tags", "rank: Generated<string>", "gives a number"),
  "a type that matches": declares("teams", "text: string | null; rank: Generated<number>"),
  "a default that the type does not list": declares(
    "drafts",
    'state: Generated<"draft" | "final">',
    'has the default "new"',
  ),
};
