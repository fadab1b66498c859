import type { Case, Shared } from "./packCases";

/** Tables that are all alike, so that a case can have one to itself. */
const spare = ["notes", "files", "tags", "teams", "plans", "cards", "polls", "grants"];

/** The database and the services that the cases about data share. */
export const store: Shared = {
  imports:
    'import { CamelCasePlugin, openDatabase } from "qframe/database"; import { migrations } from "./migrations"; import { Authors, Store, type Tables } from "./store";',
  init: 'this.dispatcher.addCondition("*", json());',
  open: 'const db = await openDatabase<Tables>("sqlite::memory:", { migrations, plugins: [new CamelCasePlugin()] }); this.onClose(() => db.destroy()); this.addService(Store, new Store(db, new Authors(db)));',
  files: {
    "migrations.ts": `import { sql, type Migration } from "qframe/database";
const run = (...statements: string[]): Migration => ({ async up(db) { for (const one of statements) await sql.raw(one).execute(db); } });
export const migrations = {
  "1_start": run(
    "create table authors (id integer primary key, name text not null, born integer)",
    "create table novels (id integer primary key, author_id integer, name text not null, views integer not null default 0)",
    "create table visit_log (path text)",
    ...${JSON.stringify(spare)}.map((name) => \`create table \${name} (id integer primary key, text text, rank integer not null default 0)\`),
  ),
  "2_books": run("alter table novels rename to books"),
  "3_titles": run("alter table books rename name to title"),
  "4_orders": run(
    "create table orders (id integer primary key, book_id integer references books (id), state text not null default 'open', size text check (size in ('small', 'big')))",
    "create table drafts (id integer primary key, state text not null default 'new')",
    "create table pages (id integer primary key, clean text, raw text)",
    "create table manuals (id integer primary key, text text)",
    "create table logins (id integer primary key, password_hash text not null)",
  ),
};`,
    "unlisted.ts": `import type { Migration } from "qframe/database";
export const shelves: Migration = { up: (db) => db.schema.createTable("shelves").addColumn("id", "integer").execute() };`,
    "store.ts": `import type { Generated, Kysely } from "qframe/database";
export interface Tables {
  authors: { id: Generated<number>; name: string; born: number | null };
  books: { id: Generated<number>; authorId: number | null; title: string; views: Generated<number> };
  orders: { id: Generated<number>; state: Generated<"open" | "paid"> };
}
abstract class Repository {
  protected readonly table: string;
  constructor(protected readonly db: Kysely<any>, table: string) { this.table = table; }
  async remove(id: number) { await this.db.deleteFrom(this.table).where("id", "=", id).execute(); }
  removal(id: number) { return this.db.deleteFrom(this.table).where("id", "=", id); }
}
export class Authors extends Repository { constructor(db: Kysely<any>) { super(db, "authors"); } }
export class Store {
  constructor(readonly db: Kysely<any>, readonly authors: Authors) {}
  get titles() { return this.db.selectFrom("books").select("title"); }
  async forget(id: number) { await this.authors.remove(id); }
}`,
  },
};

export const imports = `import { anyone, provide } from "qframe"; import { sql, transaction, type Generated, type Kysely } from "qframe/database"; import { Store } from "../store";`;

/** A command that takes only POST, in whose code `db` is the database and `store` the service. */
export function posts(code: string, rest: Case = {}): Case {
  return {
    members: 'static methods = ["POST"];',
    ...rest,
    above: `${imports} ${rest.above ?? ""}`,
    run: `const store = request.getService(Store), { db } = store, p = request.getParam("p") ?? "";\n${code};\nreturn OK;`,
  };
}

/** Such a command, with one finding. */
export function finds(code: string) {
  return (run: string, says: string, rest: Case = {}): Case =>
    posts(run, { finds: [code], says, ...rest });
}
