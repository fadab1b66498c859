import type { Case } from "../cases";
import { finds, posts } from "../storeCases";

export const usesStore = true;
const wrong = finds("unknown-column");

export const cases: Record<string, Case> = {
  "a slip in a template": wrong(
    "await sql`select titel from books where id = ${p}`.execute(db)",
    'Did you mean "title"?',
    { severity: "error" },
  ),
  "a column that a migration renamed": wrong(
    'await db.selectFrom("books").select("name").execute()',
    '"3_titles" renames',
  ),
  "a fragment from a helper": wrong(
    "await sql`select id from books where ${named(p)}`.execute(db)",
    '"titl"',
    {
      above: "const named = (text: string) => sql`titl = ${text}`;",
    },
  ),
  "a clause under a condition": wrong(
    'let q = db.selectFrom("books").selectAll(); if (!p) q = q.where("year", ">", 1); await q.orderBy("id").execute()',
    '"year"',
  ),
  "a callback of a builder": wrong(
    'await db.selectFrom("books").selectAll().where(({ eb, or }) => or([eb("title", "=", p), eb("isbn", "=", p)])).execute()',
    '"isbn"',
  ),
  "a key of an insert": wrong(
    'await db.insertInto("books").values({ title: p, writerId: 1 }).execute()',
    '"writer_id"',
  ),
  "one of the names that a type lists": wrong(
    "await sql`select id from books order by ${sql.ref(sortOf(p))}`.execute(db)",
    '"age"',
    {
      above:
        'const sortOf = (text: string) => JSON.parse(text ? \'"title"\' : \'"age"\') as "title" | "age";',
    },
  ),
  "a template, which no plugin rewrites": wrong(
    "await sql`select authorId from books`.execute(db)",
    '"author_id"',
  ),
  "aliases, joins, functions and camel case": posts(
    'await db.selectFrom("books as b").leftJoin("authors as a", (j) => j.onRef("a.id", "=", "b.authorId")).select(["a.name as who", db.fn.count("b.id").as("bookCount"), sql`max(views)`.as("top")]).where("b.id", "in", p.split(",")).$if(p === "x", (q) => q.where("a.born", "is", null)).groupBy("who").orderBy("bookCount", "desc").limit(p.length).execute()',
  ),
  "an alias from a part that is computed": posts(
    'await db.selectFrom("books").select(JSON.parse(\'["id as total"]\')).orderBy("total").execute()',
  ),
  "a form's data with a field that is no column": finds("unknown-column")(
    'const { data } = await request.requireForm(z.object({ name: z.string().catch(""), agreed: z.boolean() })); const add = (row: { name: string }) => db.insertInto("authors").values({ born: 1, ...row }).execute(); await add(data)',
    'an object with "agreed"',
  ),
  "the same, with that field taken out": posts(
    'const { data } = await request.requireForm(z.object({ name: z.string().catch(""), agreed: z.boolean() })); const { agreed, ...row } = data; await db.insertInto("authors").values(row).execute(); await db.insertInto("authors").values({ ...data, agreed: undefined }).execute()',
  ),
};
