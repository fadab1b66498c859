import type { Case } from "../cases";
import { finds, posts } from "../storeCases";

export const usesStore = true;
const wrong = finds("unawaited-write");

export const cases: Record<string, Case> = {
  "a builder": wrong('db.insertInto("books").values({ title: p }).execute()', "Await it", {
    severity: "warning",
  }),
  "a service that calls a repository": wrong("store.forget(1)", "store.forget(1) writes"),
  "a helper that returns the promise": wrong("add(db)", "add(db)", {
    above:
      "const add = (db: Kysely<any>) => sql`insert into notes (text) values ('a')`.execute(db);",
  }),
  "forEach()": wrong("[1, 2].forEach(async (id) => { await store.forget(id); })", "a loop"),
  "a list of promises that is awaited as it is": wrong(
    "await [1, 2].map((id) => store.forget(id))",
    "a loop",
  ),
  "a transaction": wrong("transaction(db, async () => { await store.forget(1); })", "Await it"),
  "writes that are awaited, or left running on purpose": posts(
    "await Promise.all([1, 2].map((id) => store.forget(id))); const later = store.forget(3); await later; void store.forget(4); store.forget(5).catch(() => {})",
  ),
  "a file that a helper removes": finds("unawaited-write")(
    "const remove = async (id: number) => { await rm(`data/${id}.tmp`, { force: true }); }; remove(p.length)",
    "writes to the disk",
    { above: 'import { rm } from "node:fs/promises";' },
  ),
  "files that are awaited, or removed at once": posts(
    "const file = `data/${p.length}.tmp`; await rm(file, { force: true }); rmSync(file, { force: true }); void rm(file, { force: true })",
    { above: 'import { rmSync } from "node:fs"; import { rm } from "node:fs/promises";' },
  ),
  "a list that is only filled": wrong(
    "const all = []; for (const id of [1, 2]) all.push(store.forget(id))",
    "Await it",
  ),
  "a list that is filled and awaited": posts(
    "const all = []; all.push(store.forget(1)); await Promise.all(all)",
  ),
};
