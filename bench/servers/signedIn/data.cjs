// What the servers of the signed-in pages share: the SQLite file and the two queries of a page.
const { mkdtempSync, rmSync } = require("node:fs");
const { tmpdir } = require("node:os");
const { join } = require("node:path");
const { makeTasks } = require("../work.cjs");

const visitors = 5000;
const teams = 100;
const rowsOnPage = 20;

/** Makes a file of users and their teams' tasks. */
function makeDatabase() {
  const folder = mkdtempSync(join(tmpdir(), "qframe-bench-"));
  const file = join(folder, "tasks.db");
  const db = new (require("better-sqlite3"))(file);
  db.exec(`pragma journal_mode = wal;
    create table users (id integer primary key, name text not null, team integer not null);
    create table tasks (id integer primary key, team integer not null, person text, summary text);
    create index tasks_by_team on tasks (team);
    begin`);
  const addUser = db.prepare("insert into users values (?, ?, ?)");
  const addTask = db.prepare("insert into tasks values (?, ?, ?, ?)");
  for (const { id, person, summary } of makeTasks(visitors)) {
    addUser.run(id, person, id % teams);
    addTask.run(id, id % teams, person, summary);
  }
  db.exec("commit").close();
  return { file, remove: () => rmSync(folder, { recursive: true }) };
}

/** Each query is built for each request, as apps do. */
class Tasks {
  constructor(db) {
    this.db = db;
  }

  findUser(id) {
    return this.db.selectFrom("users").selectAll().where("id", "=", id).executeTakeFirst();
  }

  listFor(user) {
    return this.db
      .selectFrom("tasks")
      .select(["id", "person", "summary"])
      .where("team", "=", user.team)
      .orderBy("id", "desc")
      .limit(rowsOnPage)
      .execute();
  }
}

module.exports = { visitors, rowsOnPage, makeDatabase, Tasks };
