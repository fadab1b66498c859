import type { Case } from "../cases";
import { finds, posts } from "../storeCases";

export const usesStore = true;
const wrong = finds("constant-test");
const authors = 'await db.selectFrom("authors").selectAll()';
const run = 'request.saveVar("task", { state: request.getParam("p") }); return OK;';
const roles = `type Role = "customer" | "staff"; const me = JSON.parse('{ "all": [] }') as { role: Role; all: Role[] };`;

export const cases: Record<string, Case> = {
  "an assignment in a view's test": {
    run,
    view: '<% if (task.state = "done") { %>Done<% } %>',
    finds: ["constant-test"],
  },
  "an assignment that gives the next match": posts(
    'const word = /a/g; let found; while ((found = word.exec(p))) request.saveVar("n", found.index)',
  ),
  "rows that are tested like one row": wrong(
    `const rows = ${authors}.execute(); if (!rows) return 404`,
    "is a list",
  ),
  "one row, and rows with their length": posts(
    `const row = ${authors}.executeTakeFirst(), rows = ${authors}.execute(); if (!row || !rows || rows.length === 0) return 404; request.saveVar("all", rows || [])`,
  ),
  "conditions that JavaScript joins": wrong(
    `${authors}.where((eb) => eb("born", ">", 1) && eb("born", "<", 9)).execute()`,
    "and([…])",
  ),
  "a condition that a value chooses": posts(
    `${authors}.where((eb) => (p && eb("name", "=", p)) || eb("born", "<", 9)).execute()`,
  ),
  "a misspelt word in a list": wrong(
    `${roles} if (["custommer", "staff"].includes(me.role)) return 403`,
    'Did you mean "customer"?',
  ),
  "a misspelt word that a view looks for": wrong(
    `${roles} request.saveVar("me", me)`,
    "never matches",
    {
      view: '<% if (me.all.includes("custommer")) { %>Yes<% } %>',
    },
  ),
  "words that the type lists": posts(`${roles} if (["customer"].includes(me.role)) return 403`),
};
