import type { Case } from "../cases";
import { finds, posts } from "../storeCases";

export const usesStore = true;
const wrong = finds("unrun-query");

export const cases: Record<string, Case> = {
  "a builder that is awaited": wrong(
    'await db.deleteFrom("books").where("id", "=", p)',
    "never run",
    { severity: "warning" },
  ),
  "a template": wrong("await sql`delete from books where id = ${p}`", "execute(db)"),
  "a builder from a repository": wrong("await store.authors.removal(1)", "never run"),
  "a variable": wrong('const q = db.updateTable("books").set({ title: p })', "never run"),
  "a clause that is thrown away": wrong(
    'const q = db.selectFrom("books").selectAll(); if (p) q.where("title", "=", p); await q.execute()',
    "Assign the result",
  ),
  "builders that are passed on and run": posts(
    'let q = db.selectFrom("books").selectAll(); if (p) q = q.where("id", "in", db.selectFrom("authors").select("id")); await q.execute(); await store.authors.removal(1).execute()',
  ),
  "a clause on a getter's query, where a list has the getter's name": finds("unrun-query")(
    'const titles = []; titles.push(p); const all = store.titles; all.where("id", "=", 1); await all.execute()',
    "Assign the result",
  ),
  "the same, with the result kept": posts('await store.titles.where("id", "=", 1).execute()'),
  "execute without its call": wrong(
    'await db.deleteFrom("books").where("id", "=", p).execute',
    "never run",
  ),
};
