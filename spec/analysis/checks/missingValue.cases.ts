import type { Case } from "../cases";
import { finds, posts } from "../storeCases";

export const usesStore = true;
const wrong = finds("missing-value");

export const cases: Record<string, Case> = {
  "a builder": wrong(
    'await db.insertInto("authors").values({ born: 1 }).execute()',
    "authors.name",
    { severity: "error" },
  ),
  "a template": wrong(
    "await sql`insert into books (author_id) values (${p})`.execute(db)",
    "books.title",
  ),
  "columns that have a default or may be NULL": posts(
    'await db.insertInto("books").values({ title: p }).execute()',
  ),
  "values that are not all known": posts(
    'await db.insertInto("books").values({ ...JSON.parse(\'{"title":"a"}\'), views: 1 }).execute()',
  ),
};
