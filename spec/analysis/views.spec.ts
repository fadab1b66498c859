import { testCases, type Case } from "./cases";

const above = `interface Task { id: number; summary: string; due: Date | null; tags: string[]; note?: string }
declare function all(): Promise<Task[]>; declare function find(): Task | undefined;`;
const tasks = { above, run: 'request.saveVar("tasks", await all()); return OK;' };
const maybe = {
  above,
  run: 'const task = find(); if (task) request.saveVar("task", task); return OK;',
};
const unsaved = ["unsaved-variable"];
const misuse = ["view-type"];
const raw = ["unescaped-output"];

const cases: Record<string, Case> = {
  "what every view has": {
    view: '<%= message.trim() + language + form.value("a") + url("Self") + Math.PI + JSON.stringify(locals) %>',
  },
  "its own variables": {
    view: "<% const a = 1; let b; var c; function d(e) { return e + f; } const f = 2; try {} catch (g) { String(g) } %><%= a + b + c + d(1) %>",
  },
  "a var in a block": { view: "<% if (message) { var a = 1; } %><%= a %>" },
  "an assignment to an undeclared name": { view: "<% total = 1 %>", finds: unsaved },
  "a browser's global": { view: "<%= title %><%= name %>", finds: [...unsaved, ...unsaved] },
  "a shorthand property": { view: '<%= url("Self", { id }) %>', finds: unsaved },
  "a name in a function that is handed on": {
    ...tasks,
    view: "<%= tasks.filter((t) => t.id > limit).length %>",
    finds: unsaved,
  },
  "a name in a replacer": { view: "<%= message.replace(/a/, () => other) %>", finds: unsaved },
  "a name in a branch that no page takes": {
    run: 'request.saveVar("size", 1); return OK;',
    view: "<% if (size > 5) { %><%= more %><% } %>",
    finds: ["unchecked"],
  },
  "a test of locals": {
    ...maybe,
    view: "<% if (locals.task) { %><%= task.id %><% } %><%= locals.task && task.id %><%= locals.task ? task.id : 0 %>",
  },
  "a test by typeof or in": {
    ...maybe,
    view: '<% if (typeof task !== "undefined") { %><%= task.id %><% } if ("task" in locals) { %><%= task.id %><% } if (typeof task === "object") { %><%= task.id %><% } %>',
  },
  "a test of any other kind": {
    view: `<% if (Object.hasOwn(locals, "a")) { %><%= a %><% } if (Array.isArray(locals.b)) { %><%= b.length %><% }
      if (locals.c?.length > 0) { %><%= c[0] %><% } const is = locals.d instanceof Date; if (is) { %><%= d %><% } %>`,
  },
  "a default that is kept in locals": { view: "<% locals.list ??= [] %><%= locals.list.length %>" },
  "locals passed on": {
    ...maybe,
    view: '<%- include("/parts/line", { ...locals, summary: "a" }) %>',
  },
  "a test and an early return": { ...maybe, view: "<% if (!locals.task) return %><%= task.id %>" },
  "a test kept in a constant": {
    ...maybe,
    view: "<% const has = locals.task !== undefined %><% if (has) { %><%= task.id %><% } %>",
  },
  "locals taken apart": {
    ...maybe,
    view: "<% const { task: t, size = 1 } = locals %><%= t?.id + size %>",
  },
  "the wrong branch of a test": {
    ...maybe,
    view: "<% if (locals.task) { %><% } else { %><%= task.id %><% } %>",
    finds: unsaved,
  },
  "a property of an untested local": { ...maybe, view: "<%= locals.task.id %>", finds: unsaved },
  "a test in the includer": {
    ...maybe,
    view: '<% if (locals.task) { %><%- include("/parts/task") %><% } %>',
  },
  "a test of what is saved with it": {
    above,
    run: 'const task = find(); request.saveVar("found", !!task); if (task) request.saveVar("task", task); return OK;',
    view: "<% if (found) { %><%= task.id %><% } %>",
  },
  "a test of the same list": {
    above,
    run: 'const tasks = await all(); request.saveVar("tasks", tasks); if (tasks.length > 0) request.saveVar("last", 1); return OK;',
    view: "<% if (tasks.length) { %><%= last %><% } %><% if (tasks.length === 0) { %>none<% } else { %><%= last %><% } %>",
  },

  "a misspelt property in a loop": {
    ...tasks,
    view: "<% for (const t of tasks) { %><%= t.sumary %><% } %>",
    finds: misuse,
  },
  "a misspelt property in a test": {
    ...tasks,
    view: "<% tasks.forEach((t) => { if (t.finished) { %>x<% } }) %>",
    finds: misuse,
  },
  "a misspelt property in a pattern": {
    ...tasks,
    view: "<% for (const { sumary } of tasks) { %><%= sumary %><% } %>",
    finds: misuse,
  },
  "a misspelt property in brackets": { ...tasks, view: '<%= tasks[0]["sumary"] %>', finds: misuse },
  "a misspelt property of a local": { ...maybe, view: "<%= locals.task?.sumary %>", finds: misuse },
  "a misspelt property in the view's own functions": {
    ...tasks,
    view: "<% function row(t) { %><%= t.sumary %><% } tasks.forEach(row); const label = (t) => t.tgas %><%= label(tasks[0]) %>",
    finds: [...misuse, ...misuse],
  },
  "a misspelt method": {
    ...tasks,
    view: "<%= tasks.lenght %><%= form.vaule('a') %>",
    finds: [...misuse, ...misuse],
  },
  "a property that is called": { ...tasks, view: "<%= tasks.length() %>", finds: misuse },
  "a loop over what is no list": {
    ...maybe,
    view: "<% if (locals.task) for (const t of task) {} %>",
    finds: misuse,
  },
  "a promise that was not awaited": {
    above,
    run: 'request.saveVar("tasks", all()); return OK;',
    view: "<%= tasks.length %>",
    finds: misuse,
  },
  "a value that may be undefined": {
    above,
    run: 'request.saveVar("task", find()); return OK;',
    view: "<%= task.id %>",
    finds: misuse,
  },
  "a parameter that the route requires": {
    route: "[/self/:slug]",
    run: 'request.saveVar("slug", request.getParam("slug")); return OK;',
    view: "<%= slug.trim() %>",
  },
  "a value that is tested": {
    above,
    run: 'request.saveVar("task", find()); return OK;',
    view: "<% if (task) { %><%= task.due?.getDay() %><%= task.note ?? '' %><% } %>",
  },
  "a type that is local to a function": {
    run: 'class Local { size = 1 } type Pair = [Local, Map<string, Local>]; request.saveVar("pair", [] as unknown as Pair); return OK;',
    view: "<%= pair[0].size %><% for (const [k, v] of pair[1]) { %><%= v.sise %><% } %>",
    finds: misuse,
  },
  "a type through a generic helper": {
    above: `${above} function keep<T>(r: RequestHelper, name: string, value: T) { r.saveVar(name, value); }`,
    run: 'keep(request, "tasks", await all()); return OK;',
    view: "<%= tasks[0].sumary %>",
    finds: misuse,
  },
  "a type that is wider in a helper": {
    above: `${above} function keep(r: RequestHelper, items: { id: number }[]) { r.saveVar("tasks", items); }`,
    run: "keep(request, await all()); return OK;",
    view: "<%= tasks[0].summary %>",
  },
  "a type that is wider in a base class": {
    above: `${above} abstract class Base extends Command { abstract load(): Promise<{ id: number }[]>;
      async keep(r: RequestHelper) { r.saveVar("tasks", await this.load()); } }`,
    base: "Base",
    members: "load() { return all(); }",
    run: "await this.keep(request); return OK;",
    view: "<%= tasks[0].summary %><%= tasks[0].sumary %>",
    finds: misuse,
  },
  "a view of a status that is computed": {
    above,
    run: 'request.saveVar("tasks", await all()); return Number(request.getParam("p"));',
    view: "<%= tasks.size %><%= total %>",
    finds: ["unchecked", ...misuse, ...unsaved],
  },
  "a form's data": {
    run: 'const form = await request.readQuery(z.object({ page: z.number() })); if (!form.valid) return 404; request.saveVar("query", form.data); return OK;',
    view: "<%= query.page %><%= query.pgae %>",
    finds: misuse,
  },
  "an empty list on one path": {
    above,
    run: 'if (request.getParam("p")) request.saveVar("tasks", []); else request.saveVar("tasks", await all()); return OK;',
    view: "<%= tasks.map((t) => t.sumary) %>",
    finds: misuse,
  },
  "another type on one path": {
    above,
    run: 'request.saveVar("tasks", await all()); if (request.getParam("p")) request.saveVar("tasks", 0); return OK;',
    view: "<%= tasks.join() %>",
    finds: misuse,
  },
  "a value without a type": {
    run: 'request.saveVar("data", JSON.parse("")); return OK;',
    view: "<%= data.anything %>",
    finds: ["unchecked"],
  },
  "what JavaScript allows": {
    ...tasks,
    view: `<% const by = {}; let last = null; const out = []; const state = { n: 0 }; state.more = 1;
      for (const t of tasks) { (by[t.id] ||= []).push(t); last = t; out.push(t.id); } %>
      <%= Object.keys(by).length + by.x + parseInt(state.n) + state.more + (new Date() - new Date()) + out.join() %>
      <% for (const [id, list] of Object.entries(by)) { %><%= list.length %><% } %><%= last?.summary %>
      <%= tasks.reduce((sum, t) => sum + t.id, 0).toFixed() %><%= new Intl.NumberFormat(language).format(1) %>`,
  },
  "options that a partial may be given": {
    view: '<%- include("/parts/button", { options: { label: "a" } }) + include("/parts/button", { options: { label: "b", kind: "c" } }) %>',
  },
  "a partial that includes itself": {
    above: "interface Branch { name: string; children: Branch[] } declare const top: () => Branch;",
    run: 'request.saveVar("root", top()); return OK;',
    view: '<%- include("/parts/tree", { node: root }) %>',
  },
  "an item as a partial's data": {
    ...tasks,
    view: '<% for (const t of tasks) { %><%- include("/parts/line", t) %><% } %>',
    finds: ["unchecked"],
  },

  "raw text from outside": {
    ...tasks,
    view: "<%- tasks[0].summary %><%- `<b>${message}</b>` %>",
    finds: [...raw, ...raw],
  },
  "raw constants": {
    view: `<% const dash = "&ndash;" %><%- dash %><%- message ? 'class="a"' : "" %><%- message && "<hr>" %><%- "<b>" + escapeFn(message) %>`,
  },
  "raw text in a view that is no markup": {
    view: "<%- message %>",
    on: ['view($, { contentType: "text/plain" })'],
  },
  "a comment on the line": {
    view: "<%- message %><%# qframe-ignore unescaped-output %>\n<%- message %>",
    finds: raw,
  },
  "a comment on the line above": {
    view: "<%# qframe-ignore unescaped-output: it is ours %>\n<%- message %>\n<!-- qframe-ignore broken-link -->\n<%- message %>",
    finds: raw,
  },
  "literal tags": { view: "<%%= nothing %> <%% nor this %%> <%# nor <b>this %>" },

  "a missing include in a branch that is never taken": {
    view: '<% if (locals.never) { %><%- include("gone") %><% } %>',
    finds: ["missing-include"],
  },
  "an include of another kind": { view: '<%- include("/parts/icon.svg") %>' },
  "an include outside the folder": { view: '<%- include("../app") %>', finds: ["missing-include"] },
  "one of two includes": {
    view: '<%- include(message ? "/parts/icons/a" : "/parts/icons/c") %>',
    finds: ["missing-include"],
  },
  "an include by a partly computed name": {
    view: '<%- include("/parts/icons/" + language) %>',
    unserved: "Which icon a name needs is data, and only the icons that exist are checked.",
  },
  "helpers from the exports of a module": {
    above: 'import * as helpers from "../helpers";',
    run: "for (const [name, one] of Object.entries(helpers)) request.saveVar(name, one); return OK;",
    view: '<%= shout("a") %><%= add(1, 2) %><%= add(1) %><%= Unit %>',
    finds: [...misuse, ...unsaved],
  },
  "helpers from a module that is spread": {
    above: 'import * as helpers from "../helpers";',
    run: "Object.entries({ ...helpers, n: 1 }).forEach(([k, v]) => request.saveVar(k, v)); return OK;",
    view: '<%= shout("a") %><%= add(n, 2) %>',
  },
  "a view that does not compile": { view: "<% if (message) { %>", finds: ["view-syntax"] },
};

describe("views", () => {
  testCases("ts", cases, {
    files: {
      "helpers.ts": `export type Unit = "kg"; export const shout = (text: string) => text + "!";
        export function add(a: number, b: number) { return a + b; }`,
      "views/parts/task.ejs": "<%= task.summary %>",
      "views/parts/icon.svg": "<svg/>",
      "views/parts/line.ejs": "<%= summary %>",
      "views/parts/button.ejs":
        '<%= options.label %><%= options.kind ?? "plain" %><%= options.kind %>',
      "views/parts/tree.ejs":
        '<%= node.name %><% node.children.forEach((node) => { %><%- include("tree", { node }) %><% }) %>',
      "views/parts/icons/a.ejs": "a",
      "views/parts/icons/b.ejs": "b",
    },
  });
});
