import type { Case } from "../cases";
import { finds, posts } from "../storeCases";

export const usesStore = true;
const joining = (table: string, left: string, right: string) =>
  `await db.selectFrom("orders").innerJoin("${table}", "${left}", "${right}").select("orders.id").execute()`;

export const cases: Record<string, Case> = {
  "the key of another table": finds("wrong-join")(
    joining("authors", "authors.id", "orders.bookId"),
    "orders.book_id is one of books",
  ),
  "the own key in place of the foreign one": finds("wrong-join")(
    "await sql`select b.title from orders o, books as b where b.id = o.id`.execute(db)",
    "pairs unrelated rows",
  ),
  "the table that the key refers to": posts(joining("books", "books.id", "orders.bookId")),
  "a column that refers to nothing": posts(joining("books", "books.authorId", "orders.id")),
  "tables that may share their keys": posts(joining("authors", "authors.id", "orders.id")),
};
