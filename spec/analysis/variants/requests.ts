import type { Case } from "../cases";

const submit = (schema: string) =>
  `const form = await request.readForm(${schema}); return form.valid ? OK : ERROR;`;
const state = submit('z.object({ state: z.enum(["open", "closed"]) })');
const offering = (fields: string, more: Case = {}): Case => ({
  run: state,
  view: `<form method="post">${fields}</form>`,
  finds: ["field-value"],
  ...more,
});
const sorting = (view: string): Case => ({
  run: 'await request.readQuery(z.object({ sort: z.enum(["name", "date"]).catch("name") })); return OK;',
  view,
  finds: ["field-value"],
});
const purge =
  'class Purge extends Command { static methods = ["POST"]; doExecute() { return OK; } }';
const runsPurge = (view: string): Case => ({
  above: purge,
  run: 'return request.getParam("p") === "purge" ? new Purge().execute(request) : OK;',
  view,
});
const chain = Array.from(
  { length: 20 },
  (_, n) =>
    `class C${n} extends Command { doExecute(request) { return run(C${n + 1}, request); } }`,
).join(" ");

export const either: Record<string, Case> = {
  "a token that nobody reads, from a partial": {
    run: submit("z.object({ name: z.string() })"),
    view: '<form method="post"><%- include("Self/token") %><input name="name"></form>',
    partials: { token: '<input type="hidden" name="authenticity_token" value="x">' },
    finds: ["unknown-field"],
    severity: "warning",
  },
  "twenty commands that run each other through a helper": {
    above: `const run = (Next, request) => new Next().execute(request); ${chain} class C20 extends Command { doExecute(request) { request.saveVar("deep", 1); return OK; } }`,
    run: "return run(C0, request);",
    view: "<%= deep %>",
  },
  "variables that are saved from a Map and a Set": {
    above: 'const texts = new Map([["a", "A"]]); const names = new Set(["c"]);',
    run: 'texts.forEach((text, name) => request.saveVar(name, text)); for (const [name, n] of new Map([["b", 1]])) request.saveVar(name, n); for (const name of names) request.saveVar(name, 1); return OK;',
    view: "<%= a + b + c + d %>",
    finds: ["unsaved-variable"],
    says: '"d"',
  },
  "a guard's text that is no status": {
    members: 'static guards = [(request) => !request.getParam("p") || "2fa-needed"];',
  },
  "a command's text that is no status": {
    run: 'return request.getParam("p") ? "2fa-needed" : OK;',
    finds: ["bad-status"],
  },
  "a switcher from getPath": {
    run: 'request.saveVar("links", ["en", "de"].map((code) => ({ code, to: request.getPath() + "?lang=" + code }))); return OK;',
    view: '<% for (const { code, to } of links) { %><a href="<%= to %>"><%= code %></a><% } %>',
  },
  "a radio button outside the enum": offering(
    '<input type="radio" name="state" value="open"><input type="radio" name="state" value="close">',
    { severity: "error" },
  ),
  "an option's text outside the enum": offering(
    '<select name="state"><option>open<option>Closed</select>',
    { severity: "error" },
  ),
  "options from a list in the view": offering(
    '<select name="state"><% ["open", "close"].forEach((one) => { %><option value="<%= one %>">x</option><% }) %></select>',
  ),
  "options from a table in a partial": offering(
    '<%- include("Self/select", { name: "state", options: { open: "Open", done: "Done" } }) %>',
    {
      partials: {
        select:
          '<select name="<%= name %>"><% for (const [value, label] of Object.entries(options)) { %><option value="<%= value %>"><%= label %></option><% } %></select>',
      },
    },
  ),
  "a button outside the enum": offering(
    '<button name="state" value="open">a</button><button name="state" value="finished">b</button>',
  ),
  "a hidden value outside the enum": offering(
    '<input type="hidden" name="state" value="finished">',
  ),
  "a first option that only asks for a choice": offering(
    '<select name="state"><option>Choose one<option>open</select>',
    { severity: "warning" },
  ),
  "a sort link from url()": sorting('<a href="<%= url("Self", { sort: "title" }) %>">a</a>'),
  "sort links from a loop": sorting(
    '<% for (const by of ["name", "created"]) { %><a href="<%= url("Self", { sort: by }) %>">a</a><% } %>',
  ),
  "a sort link from a function of the view": sorting(
    '<% const link = (by) => url("Self", { ...{ page: 1 }, sort: by }) %><a href="<%= link("name") %>">a</a><a href="<%= link("dat") %>">b</a>',
  ),
  "a link whose parameter makes its command run one that refuses GET": {
    ...runsPurge('<a href="<%= url("Self", { p: "purge" }) %>">Purge</a>'),
    finds: ["refused-method"],
  },
  "links with other values": runsPurge(
    '<a href="<%= url("Self") %>">a</a><a href="/?cmd=Self&p=list">b</a>',
  ),
  "a link to a command that runs it by an inherited rule": {
    above:
      'class Write extends Command { static methods = ["POST"]; doExecute() { return OK; } } class Purge extends Write {} const all = [Purge];',
    run: "for (const Step of all) await new Step().execute(request); return OK;",
    view: '<a href="<%= url("Self") %>">a</a>',
    finds: ["refused-method"],
    unserved: "The page with the link is itself refused.",
  },
  "a form that an inner command reads through a helper": {
    above:
      "const read = (request) => request.readForm(z.object({ a: z.string() })); class Inner extends Command { async doExecute(request) { return (await read(request)).valid ? OK : ERROR; } }",
    run: "return new Inner().execute(request);",
    finds: ["unsubmitted-form"],
  },
  "guards as a getter": {
    members: "get guards() { return [() => false]; }",
    finds: ["missing-static"],
  },
  "guards that a constructor sets": {
    members: "constructor() { super(); this.guards = [() => false]; }",
    finds: ["missing-static"],
  },
  "guards of a base class without static": {
    above:
      "const only = (role) => () => role === 1; class Base extends Command { guards = [only(2)]; }",
    base: "Base",
    finds: ["missing-static"],
  },
  "methods without static": { members: 'methods = ["post"];', finds: ["missing-static"] },
  "a status that a catch gives": {
    run: 'try { JSON.parse(request.getParam("p") ?? "1"); return OK; } catch { return "broken"; }',
    on: ["$, 200"],
    finds: ["unhandled-status"],
  },
  "a long validation inside a try": {
    above: `function validate(row) { ${[..."abcdefgh"].map((key) => `const ${key} = !row.${key} || isNaN(row.${key}) || row.${key}.toString().length !== 4;`).join(" ")} if (${[..."abcdefgh"].join(" || ")}) throw new Error(); }`,
    run: "try { validate(request.getParams()); return OK; } catch { return ERROR; }",
  },
  "a form without an address, which a script sends": {
    view: '<form id="chat"><input type="file" name="a"></form><script>const form = document.querySelector("#chat"); form.addEventListener("submit", (event) => { event.preventDefault(); fetch("/", { method: "POST", body: new FormData(form) }); });</script>',
    finds: ["unchecked"],
  },
  "a form with nameless inputs, which only a script can read": {
    view: '<form><input id="a"><button>Go</button></form>',
    finds: ["unchecked"],
  },
  "a file input without a name, which sends nothing": {
    view: '<form method="post"><input type="file" id="a"></form>',
  },
};

export const untyped: Record<string, Case> = {
  "properties that a function adds to typed rows": {
    above:
      '/** @returns {import("node:path").ParsedPath[]} */ function all() { return [require("node:path").parse("a.b")]; } function label(rows) { for (const row of rows) row.caption = row.name; }',
    run: 'const rows = all(); label(rows); request.saveVar("rows", rows); return OK;',
    view: "<% rows.forEach((row) => { %><%= row.caption %><% }) %>",
  },
};

export const typed: Record<string, Case> = {
  "a property that the rows have beyond their declared type": {
    above:
      "interface Post { id: number } declare function ids(): number[]; function posts(): Post[] { const all = ids().map((id) => ({ id, author: 'Ann' })); return all; }",
    run: 'request.saveVar("posts", posts()); return OK;',
    view: "<% posts.forEach((post) => { %><%= post.author %><%= post.editor %><% }) %>",
    finds: ["view-type"],
    says: '"editor"',
  },
  "an absent variable that is read three times": {
    above: "declare function find(): { a: 1; b: 2 } | null;",
    run: 'request.saveVar("row", find()); return OK;',
    view: "<%= row.a %><%= row.b %><% if (message) { %><%= row.a %><% } %>",
    finds: ["view-type"],
  },
};
