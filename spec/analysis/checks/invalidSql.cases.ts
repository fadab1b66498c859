import type { Case } from "../cases";
import { finds, posts } from "../storeCases";

export const usesStore = true;
const wrong = finds("invalid-sql");

export const cases: Record<string, Case> = {
  "a syntax error": wrong("await sql`select id, from books`.execute(db)", "syntax error", {
    severity: "error",
  }),
  "a column of two tables": wrong(
    "await sql`select id from books join authors on authors.id = author_id`.execute(db)",
    "ambiguous",
  ),
  "a value in quotes": wrong(
    "await sql`select id from books where title like '%${p}%'`.execute(db)",
    "inside quotes",
  ),
  "a list as one value": wrong(
    'await sql`select id from books where id in (${p.split(",")})`.execute(db)',
    "sql.join()",
  ),
  "a value for a table": wrong("await sql`select id from ${p}`.execute(db)", "sql.table()"),
  "a function of MySQL's in an app for SQLite": wrong(
    "await sql`select now()`.execute(db)",
    "no such function",
  ),
  "fragments that are joined or left out": posts(
    'const parts = [sql`id > 0`]; if (p) parts.push(sql`title like ${`%${p}%`}`); await sql`select id from books where ${sql.join(parts, sql` and `)} and id in (${sql.join(p.split(","))}) ${p ? sql`limit 1` : sql``}`.execute(db)',
  ),
};
