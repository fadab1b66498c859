import type { Case } from "../cases";
import { finds, posts } from "../storeCases";

export const usesStore = true;
const wrong = finds("null-comparison");
const authors = 'await db.selectFrom("authors").selectAll()';

export const cases: Record<string, Case> = {
  "in a clause": wrong(`${authors}.where("born", "=", null).execute()`, 'Write "is" in'),
  "in an expression": wrong(
    `${authors}.where((eb) => eb.or([eb("born", "!=", null), eb("born", "<", 1)])).execute()`,
    'Write "is not"',
  ),
  "in a template": wrong(
    "await sql`select name from authors where id > 1 and (authors.born <> NULL)`.execute(db)",
    '"<> null"',
  ),
  "a test with is": posts(
    `${authors}.where("born", "is", null).execute(); await sql\`select 1 from authors where born is not null\`.execute(db)`,
  ),
  "an assignment, a text and a comment": posts(
    "await sql`update authors set name = case when id = 1 then 'or a = null' else name end, born = null /* where born = null */`.execute(db)",
  ),
  "a value that may be null": posts(
    `${authors}.where("born", "=", request.getInt("born") ?? null).execute()`,
  ),
};
