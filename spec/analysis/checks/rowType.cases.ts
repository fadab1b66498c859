import type { Case } from "../cases";
import { finds, posts } from "../storeCases";

export const usesStore = true;
const wrong = finds("row-type");

export const cases: Record<string, Case> = {
  "a column without an alias": wrong(
    "await sql<{ total: number }>`select count(*) from books`.execute(db)",
    'no "total"',
  ),
  "a column that may be NULL": wrong(
    "await sql<{ born: number }>`select born from authors`.execute(db)",
    "may be NULL",
  ),
  "text for a number": wrong(
    "await sql<{ title: number }>`select title from books`.execute(db)",
    "is text",
  ),
  "aliases, camel case and a test for NULL": posts(
    "await sql<{ authorId: number; total: number; extra?: string }>`select author_id, count(*) as total from books where author_id is not null`.execute(db)",
  ),
};
