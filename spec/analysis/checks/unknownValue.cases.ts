import type { Case } from "../cases";
import { finds, posts } from "../storeCases";

export const usesStore = true;
const sql = (text: string) => `await sql\`${text}\`.execute(db)`;
const wrong = (text: string, says: string) => finds("unknown-value")(sql(text), says);

export const cases: Record<string, Case> = {
  "a list of words": wrong(
    "select o.id from orders o where o.state in ('open', 'done')",
    'orders.state is never "done". Write "open" or "paid".',
  ),
  "an assignment": wrong("update orders set state = 'paied' where id = 1", 'Did you mean "paid"?'),
  "a word that the CHECK lacks": {
    ...wrong("insert into orders (book_id, size) values (abs(1), 'huge')", 'size is never "huge"'),
    unserved: "Its failure is the app's own.",
  },
  "words that are listed, and a column of any text": posts(
    sql(
      "select orders.id from orders join books on books.id = book_id where state <> 'paid' and size = 'big' and title = 'state = ''x'' ' -- state = 'y'",
    ),
  ),
  "a computed column of the same name": posts(
    sql("select upper(state) as state from orders group by id having state = 'OPEN'"),
  ),
};
