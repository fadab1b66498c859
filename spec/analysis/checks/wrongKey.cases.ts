import type { Case } from "../cases";
import { finds, imports, posts } from "../storeCases";

export const usesStore = true;
const order =
  'const orders = await db.selectFrom("orders").selectAll().execute(), order = orders[0]!;';
const book = 'const book = await db.selectFrom("books").select("id").executeTakeFirstOrThrow();';
const wrong = (code: string, says: string, rest?: Case) =>
  finds("wrong-key")(`${order} ${book} ${code}`, says, rest);
const right = (code: string, rest?: Case) => posts(`${order} ${book} ${code}`, rest);
const sketch = { unserved: "Its tables are empty." };
/** A page that links each order to a command which looks up a book. */
const linking = (address: string): Case => ({
  ...sketch,
  view: `<% for (const one of orders) { %><a href="${address}">Book</a><% } %>`,
  siblings: {
    Book: `${imports} export class SelfBook extends Command { async doExecute(request: RequestHelper) { await sql\`select title from books where id = \${request.getInt("id")}\`.execute(request.getService(Store).db); return OK; } }`,
  },
});
const saves = 'request.saveVar("orders", orders)';

export const cases: Record<string, Case> = {
  "a look-up": wrong(
    'await store.titles.where("id", "=", order.id).execute()',
    "orders.id is a key of orders, but is given to books.id",
    sketch,
  ),
  "an insert": wrong(
    'await db.insertInto("orders").values({ bookId: order.id }).execute()',
    "orders.book_id",
    sketch,
  ),
  "a comparison": wrong(
    "if (orders.some((one) => one.id === book.id)) return 403",
    "is compared with",
    sketch,
  ),
  "url()": wrong(
    saves,
    'takes "id" for books.id',
    linking('<%= url("SelfBook", { id: one.id }) %>'),
  ),
  "an address that is written out": wrong(
    saves,
    'takes "id"',
    linking("/?cmd=SelfBook&id=<%= one.id %>"),
  ),
  "the right keys": right(
    `await store.titles.where("id", "=", order.bookId).execute(); await db.insertInto("orders").values({ bookId: book.id }).execute(); if (order.bookId !== book.id) return 403; ${saves}`,
    linking('<%= url("SelfBook", { id: one.bookId }) %>'),
  ),
  "rows that code has made over": right(
    'for (const one of orders.map(({ bookId }) => ({ id: bookId }))) await store.titles.where("id", "=", one.id).execute()',
    sketch,
  ),
};
