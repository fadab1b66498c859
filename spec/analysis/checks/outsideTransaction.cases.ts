import type { Case } from "../cases";
import { finds, posts } from "../storeCases";

export const usesStore = true;
const wrong = finds("outside-transaction");

export const cases: Record<string, Case> = {
  "the outer database": wrong(
    'await db.transaction().execute(async () => { await db.deleteFrom("books").execute(); })',
    "callback's argument",
    { severity: "error" },
  ),
  "a service": wrong(
    "await db.transaction().execute(async () => { await store.forget(1); })",
    "transaction(db",
  ),
  "the transaction itself, and one that every query joins": posts(
    'await db.transaction().execute(async (trx) => { await trx.deleteFrom("books").execute(); await sql`delete from authors`.execute(trx); }); await transaction(db, () => store.forget(1))',
  ),
};
