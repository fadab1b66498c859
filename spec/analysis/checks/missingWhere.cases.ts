import type { Case } from "../cases";
import { finds, posts } from "../storeCases";

export const usesStore = true;
const id = 'const id = request.getInt("id") ?? 0;';
const all = 'await db.updateTable("polls").set({ rank: 0 }).execute()';

export const cases: Record<string, Case> = {
  "an update of every row": finds("missing-where")(`${id} ${all}`, "updates every row of polls"),
  "every row, and then one": posts(
    `${id} ${all}; await sql\`update polls set rank = 1 where id = \${id}\`.execute(db)`,
  ),
  "a command that is given no id": posts(all),
  "an id that the route names after its thing": finds("missing-where")(
    `request.requireInt("poll"); ${all}`,
    'is given "poll"',
    { route: "[/self/:poll]\nparameters = int poll" },
  ),
  "a number that is no part of the address": posts(`request.getInt("rank"); ${all}`),
  "a look-up that ignores its key": finds("missing-where")(
    'const find = (key: string) => db.selectFrom("authors").selectAll().executeTakeFirst(); await find(p)',
    'nothing uses "key"',
  ),
  "the only row of a table": posts('await db.selectFrom("authors").selectAll().executeTakeFirst()'),
  "a list that ignores its owner": finds("missing-where")(
    'const of = (authorId: number) => store.titles.where("views", ">", 0).execute(); await of(1)',
    'selects rows whatever "authorId" is',
  ),
  "a delete that ignores its owner": finds("missing-where")(
    'const drop = (id: number, ownerId: number) => db.deleteFrom("polls").where("id", "=", id).execute(); await drop(1, 2)',
    'deletes rows whatever "ownerId" is',
  ),
  "a key that is unused on purpose": posts(
    "const of = (_authorId: number) => store.titles.execute(); await of(1)",
  ),
};
