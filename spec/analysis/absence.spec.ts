import { testCases, type Case } from "./cases";

const above = `interface Task { id: number; done: boolean; text: string | null; tags?: string[]; due: Date | null; paidAt: Date | null; boss?: Task }
declare function all(): Task[]; declare function find(): Task | undefined; declare function one(): Task;`;
const run =
  'request.saveVar("tasks", all()); request.saveVar("task", one()); request.saveVar("next", find()); return OK;';
const each = (body: string) => `<% for (const t of tasks) { %>${body}<% } %>`;
const wrong = (view: string): Case => ({ above, run, view, finds: ["view-type"] });
const unsure = (view: string): Case => ({ above, run, view, finds: ["unchecked"] });
const right = (view: string): Case => ({ above, run, view });

describe("a value that can be null or undefined", () => {
  testCases("ts", {
    "of a variable": wrong("<%= task.text.length %>"),
    "in a loop": wrong(each("<%= t.text.length %>")),
    "in a callback": wrong("<% tasks.forEach((t) => { %><%= t.boss.id %><% }) %>"),
    "taken apart": wrong("<% for (const { text } of tasks) { %><%= text.trim() %><% } %>"),
    "in a constant": wrong("<% const boss = task.boss %><%= boss.id %>"),
    "looped over": wrong("<% for (const tag of task.tags) {} %>"),
    "after a test of the list": wrong(
      `<% if (tasks.length > 0) { %>${each("<%= t.text.length %>")}<% } %>`,
    ),
    "after a test of its owner": wrong("<% if (next) { %><%= next.text.length %><% } %>"),
    "after a test that is over": wrong(
      each('<%= t.done ? "x" : "" %><%= t.text.length %><%= t.done && "y" %>'),
    ),
    "after a test for the other kind": wrong(
      "<% const has = task.text !== undefined; %><%= task.text.length %><%= has %>",
    ),

    "in a counted loop": wrong(
      "<% for (let i = 0; i < tasks.length; i++) { %><%= tasks[i].text.length %><% } %>",
    ),
    "that only another view sifts by": wrong("<%= task.due.getDay() %>"),

    "tested in any way": right(
      each(`<% if (t.text) { %><%= t.text.length %><% } %><%= t.text?.length %><%= t.text && t.text.length %>
        <%= (t.text ?? "").length %><% for (const tag of t.tags ?? []) {} if (t.boss == null) continue %><%= t.boss.id %>`),
    ),
    "tested in a constant": right(
      "<% const has = task.text !== null; if (has) { %><%= task.text.length %><% } %>",
    ),
    "tested outside a callback": right(
      "<% if (task.boss) tasks.forEach(() => { %><%= task.boss.id %><% }) %>",
    ),
    "tested by the command": {
      above,
      run: 'const task = one(); if (task.text === null) return 404; request.saveVar("task", task); return OK;',
      view: "<%= task.text.length %>",
    },
    "tested by a helper of the command": {
      above: `${above} const hasText = (task: Task) => task.text !== null;`,
      run: 'const task = one(); if (!hasText(task)) return 404; request.saveVar("task", task); return OK;',
      view: "<%= task.text.length %>",
    },
    "tested through a property of its own": right(
      "<% const has = task.boss?.id === 1; if (has) { %><%= task.boss.id %><% } %>",
    ),
    "given a default by the view": right('<% task.text ??= "" %><%= task.text.length %>'),

    "under a test of a sibling": unsure(each("<% if (t.done) { %><%= t.text.length %><% } %>")),
    "after the command has tested a sibling": {
      above,
      run: 'const task = one(); if (!task.done) return 404; request.saveVar("task", task); return OK;',
      view: "<%= task.text.length %>",
      finds: ["unchecked"],
    },
    ...Object.fromEntries(
      ['typeof task.text !== "string"', "!isReady(task)"].map((test) => [
        `after the command's ${test}`,
        {
          ...unsure("<%= task.text.length %>"),
          above: `${above} declare function isReady(task: Task): boolean;`,
          run: `const task = one(); if (${test}) return 404; request.saveVar("task", task); return OK;`,
        },
      ]),
    ),
    "in a function of the view's": unsure(
      "<% const size = (t) => t.text.length %><%= task.done && size(task) %>",
    ),
    "in a list that is sifted": unsure(
      "<%= tasks.filter((t) => t.due).map((t) => t.due.getDay()) %>",
    ),
    "in rows that SQL has sifted": {
      ...unsure(each("<%= t.paidAt.getDay() %>")),
      members: 'sql = "select * from tasks where paid_at is not null";',
    },
    "from a look-up": unsure("<%= tasks.at(0).id %>"),
  });
});
