import type { Case } from "../cases";
import { finds, posts } from "../storeCases";

export const usesStore = true;
const wrong = finds("unknown-table");

export const cases: Record<string, Case> = {
  "a slip in a template": wrong(
    "await sql`select title from book`.execute(db)",
    'Did you mean "books"?',
    { severity: "error" },
  ),
  "a table that a migration renamed": wrong(
    'await db.selectFrom("novels").selectAll().execute()',
    '"2_books" renames',
  ),
  "a slip in a join": wrong(
    'await db.selectFrom("books").innerJoin("autors", "autors.id", "books.authorId").selectAll().execute()',
    '"authors"',
  ),
  "a slip whose failure is caught": wrong(
    "try { await sql`select 1 from book`.execute(db); } catch {}",
    '"book"',
    { severity: "warning" },
  ),
  "common table expressions and aliases": posts(
    'await db.with("recent", (q) => q.selectFrom("books as b").select("b.title")).selectFrom("recent").select("title").execute(); await sql`with book as (select 1 as n) select n from book`.execute(db)',
  ),
  "a table whose migration is not listed": wrong(
    'await db.selectFrom("shelves").selectAll().execute()',
    "A migration in unlisted.ts makes it",
    { severity: "warning" },
  ),
};
