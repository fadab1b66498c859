import { json } from "qframe";
import { openDatabase, sql } from "qframe/database";
import { command, startApp } from "../support/app";

export const migrations = {
  "001_notes": { up: (db) => sql`create table notes (n integer primary key)`.execute(db) },
};

export const add = async (db, n) => void (await db.insertInto("notes").values({ n }).execute());

export const stored = async (db) =>
  (await db.selectFrom("notes").select("n").orderBy("n").execute()).map(({ n }) => n);

/** An app with a table of notes. `run(work)` posts a request whose command does `work`. */
export async function appWith(dsn, commandMs = 60_000) {
  let db;
  const works = [];
  const app = await startApp({
    commands: [
      command("Work", async (request) => {
        const result = await works[Number(request.getParam("n"))](request);
        request.saveVar("result", result ?? null);
      }),
    ],
    init: ({ dispatcher }) => dispatcher.addCondition("Work", json("result")),
    settings: { limits: { commandMs } },
    async open(resources) {
      db = await openDatabase(dsn, { migrations });
      resources.onClose(() => db.destroy());
    },
  });
  const pathOf = (work) => `/?n=${works.push(work) - 1}`;
  const run = (work) => app.post(pathOf(work));
  const unknown = () => app.logs.filter(({ outcome }) => outcome === "unknown");
  return { ...app, db, pathOf, run, unknown };
}

/** Keeps every write to the notes waiting, until the function that it resolves to is called. */
export async function lockNotes(dsn) {
  const other = await openDatabase(dsn);
  const lock = await other.startTransaction().execute();
  if (dsn.startsWith("mysql")) await sql`select * from notes for update`.execute(lock);
  return async () => {
    await lock
      .rollback()
      .execute()
      .catch(() => {});
    await other.destroy();
  };
}
