import type { Case } from "../cases";
import { finds, posts } from "../storeCases";

export const usesStore = true;
const stores = (value: string) =>
  `await db.insertInto("logins").values({ passwordHash: ${value} }).execute()`;
const sends = (value: string) =>
  `const rows = await (db as Kysely<{ logins: { id: number; passwordHash: string } }>).selectFrom("logins").selectAll().execute(); request.saveVar("page", ${value})`;
const on = ['json("page"), 200', "$"];

export const cases: Record<string, Case> = {
  "a password as it was typed": finds("exposed-password")(stores("p"), "as it was typed"),
  "a hash": posts(stores('scryptSync(p, "salt", 8).toString("hex")'), {
    above: 'import { scryptSync } from "node:crypto";',
  }),
  "whole rows for json()": finds("exposed-password")(sends("{ rows }"), '"passwordHash"', { on }),
  "a part of each row": posts(sends("{ rows: rows.map(({ id }) => ({ id })) }"), { on }),
};
