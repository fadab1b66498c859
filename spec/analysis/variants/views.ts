import type { Case } from "../cases";

const p = 'request.getParam("p")';
const sometimes = (view: string, partials?: Case["partials"]): Case => ({
  run: `if (${p}) request.saveVar("user", { name: "Ann" }); return OK;`,
  view,
  partials,
});
const printing = (view: string, above = ""): Case => ({
  above,
  run: `const text = ${p} ?? ""; request.saveVar("text", text); request.saveVar("rows", [{ text }]); ${above && 'request.saveVar("safe", safe);'} return OK;`,
  view,
});
const raw = (view: string, above = ""): Case => ({
  ...printing(view, above),
  finds: ["unescaped-output"],
});
const misspelt = (view: string): Case => ({
  run: `if (${p}) request.saveVar("notice", "Saved"); return OK;`,
  view,
  finds: ["never-saved"],
  says: '"notice"',
});

export const either: Record<string, Case> = {
  "typeof with the sides changed": sometimes(
    "<% if ('undefined' != typeof user) { %><%= user.name %><% } %>",
  ),
  "typeof that asks for an object": sometimes(
    "<% if (typeof user === 'object' && user) { %><%= user.name %><% } %>",
  ),
  "typeof that is kept in a constant": sometimes(
    "<% const known = typeof user !== 'undefined' %><%= known ? user.name : '' %>",
  ),
  "typeof that gives a default": sometimes(
    "<% var who = typeof user === 'undefined' ? { name: '' } : user %><%= who.name %>",
  ),
  "typeof before a return": sometimes(
    "<% if (typeof user == 'undefined') return %><%= user.name %>",
  ),
  "typeof in a switch": sometimes(
    "<% switch (typeof user) { case 'undefined': break; default: %><%= user.name %><% } %>",
  ),
  "typeof in a function of the view": sometimes(
    "<% function known() { return typeof user !== 'undefined' } %><%= known() && user.name %>",
  ),
  "typeof around an include": sometimes(
    '<% if (typeof(user) != "undefined") { %><%- include("Self/name") %><% } %>',
    { name: "<%= user.name %>" },
  ),
  "locals that is taken apart": sometimes(
    "<% const { user: who = { name: '' } } = locals %><%= who.name %>",
  ),
  "hasOwn on locals": sometimes(
    "<% if (Object.hasOwn(locals, 'user')) { %><%= user.name %><% } %>",
  ),
  "typeof that is compared with the value undefined": {
    ...sometimes("<% if (typeof user !== undefined) { %><%= user.name %><% } %>"),
    finds: ["unsaved-variable"],
  },
  "typeof of a property of what is missing": {
    ...sometimes("<% if (typeof user.name !== 'undefined') { %>x<% } %>"),
    finds: ["unsaved-variable"],
  },
  "typeof with ||": {
    ...sometimes("<% if (typeof user !== 'undefined' || user.name) { %>x<% } %>"),
    finds: ["unsaved-variable"],
  },
  "an assignment that plain EJS makes a global of": {
    view: '<% title = "Home" %><%= title %><%- include("Self/head", { title }) %>',
    partials: { head: "<%= title %>" },
    finds: ["unsaved-variable"],
    says: "var title",
  },
  "a counter without let": {
    view: "<% for (i = 0; i < 2; i++) { %><%= i %><% } %>",
    finds: ["unsaved-variable"],
    says: "let i",
  },
  "a loop variable without const": {
    view: "<% for (item of [1]) { %><%= item %><% } %>",
    finds: ["unsaved-variable"],
    says: "const item",
  },

  "JSON with replaceAll": printing(
    '<script>const a = <%- JSON.stringify(rows).replaceAll("<", "\\\\u003c") %></script>',
  ),
  "JSON with split and join": printing(
    '<script>const a = <%- JSON.stringify(rows).split("<").join("\\\\u003c") %></script>',
  ),
  "JSON with several replacements": printing(
    '<script>const a = <%- JSON.stringify(rows).replace(/</g, "\\\\u003c").replace(/\\u2028/g, "\\\\u2028") %></script>',
  ),
  "JSON with a replacer function": printing(
    '<script>const a = <%- JSON.stringify(rows).replace(/[<>&]/g, (c) => "\\\\u00" + c.charCodeAt(0).toString(16)) %></script>',
  ),
  "JSON from a saved helper": printing(
    "<script>const a = <%- safe(rows) %></script>",
    'function safe(value) { return JSON.stringify(value).replace(/</g, "\\\\u003c"); }',
  ),
  "an escape function of the app's": printing(
    "<%- safe(text).replace(/\\n/g, '<br>') %>",
    'const table = { "&": "&amp;", "<": "&lt;" }; const safe = (s) => String(s).replace(/[&<]/g, (c) => table[c]);',
  ),
  "lines that are escaped one by one": printing(
    '<%- text.split("\\n").map((line) => escapeFn(line)).join("<br>") %>',
  ),
  "lines that map hands to escapeFn": printing(
    '<%- text.split("\\n").map(escapeFn).join("<br>") %>',
  ),
  "escaped paragraphs": printing(
    '<%- escapeFn(text).split(/\\n+/).filter(Boolean).map((one) => `<p>${one}</p>`).join("") %>',
  ),
  "escaped text in capitals": printing("<%- escapeFn(text).toLowerCase() %>"),
  "escaped text with a marked match": printing(
    "<%- escapeFn(text).replace(/(a+)/g, (match) => `<b>${match}</b>`) %>",
  ),
  "markup that a loop builds": printing(
    '<% let html = ""; for (const row of rows) html += "<li>" + escapeFn(row.text) %><%- html %>',
  ),
  "JSON of numbers": printing(
    "<script>const a = <%- JSON.stringify(rows.map((row) => Number(row.text))) %></script>",
  ),
  "numbers that are printed raw": printing(
    "<%- rows.length %><%- Number(text).toFixed(2) %><%- new Date().toISOString() %><%- console.log() %>",
  ),
  "text that a package has escaped": printing(
    "<%- safe(text) %>",
    'const ejs = require("ejs"); const safe = (text) => ejs.escapeXML(text);',
  ),
  "JSON with only the first < replaced": raw(
    '<script>const a = <%- JSON.stringify(rows).replace("<", "\\\\u003c") %></script>',
  ),
  "a replacement that gives its match back": raw("<%- text.replace(/<|>/g, (match) => match) %>"),
  "escaped text that is given a visitor's": raw('<%- escapeFn(text).replace("a", () => text) %>'),
  "escaping that is undone": raw('<%- escapeFn(text).replace(/&lt;/g, "<") %>'),
  "lines that nothing escapes": raw('<%- text.split("\\n").join("<br>") %>'),

  "a misspelt optional variable in brackets": misspelt('<%= locals["notise"] %>'),
  "a misspelt optional variable in a pattern": misspelt(
    "<% const { notise } = locals %><%= notise %>",
  ),
  "a misspelt optional variable under typeof": misspelt(
    '<% if (typeof notise !== "undefined") { %><%= notise %><% } %>',
  ),
  "an optional variable in other letter case": misspelt("<%= locals?.Notice %>"),
  "a misspelling of what only another command saves": {
    siblings: {
      Other:
        'class SelfOther extends Command { static internal = true; doExecute(request) { request.saveVar("warningText", "a"); return OK; } } module.exports = { SelfOther };',
    },
    view: "<%= locals.warnigText %>",
    finds: ["never-saved"],
  },
};

const types = `enum Kind { Bug = "bug", Idea = "idea" } type Role = "admin" | "customer";
interface Order { total: number; role: Role; kind: Kind; sent: Date | null; lines: { state: "new" | "paid" }[] }
declare function order(): Order;`;
const run = `request.saveVar("order", order());
  request.saveVar("format", { day: (date: Date) => date.toISOString(), text: (text: string) => \`\${text}\` }); return OK;`;
const misuse = (view: string, severity: string, partials?: Case["partials"]): Case => ({
  above: types,
  run,
  view,
  partials,
  finds: ["view-type"],
  severity,
});

export const typed: Record<string, Case> = {
  "a value outside a union, in a loop": misuse(
    '<% order.lines.forEach(({ state }) => { %><%= state == "payed" %><% }) %>',
    "warning",
  ),
  "a value outside a union, in a partial": misuse(
    '<%- include("Self/role", { role: order.role }) %>',
    "warning",
    { role: '<%= role === "admn" %>' },
  ),
  "a value outside an enum": misuse('<%= order.kind === "bugg" %>', "warning"),
  "a value outside a union, in a variable that never changes": misuse(
    '<% var role = order.role %><%= role === "admn" %>',
    "warning",
  ),
  "a value inside an enum": { above: types, run, view: '<%= order.kind === "bug" %>' },
  "a helper that calls a method which its argument lacks": misuse(
    "<%= format.day(order.total) %>",
    "error",
  ),
  "a helper that copes with an argument of another type": misuse(
    "<%= format.text(new Date()) %>",
    "warning",
  ),
  "a helper that is given what may be null": misuse("<%= format.day(order.sent) %>", "error"),
  "a helper that is given it after a test": {
    above: types,
    run,
    view: "<%= order.sent ? format.day(order.sent) : '' %>",
  },
  "an absent value that another command picks by": {
    ...misuse("<%= parcel.shipped.getDay() %>", "error"),
    above: "declare function parcel(): { shipped: Date | null };",
    run: 'request.saveVar("parcel", parcel()); return OK;',
    siblings: {
      Other:
        "export class SelfOther extends Command { static internal = true; doExecute() { const all: { shipped: Date | null }[] = []; all.filter((one) => one.shipped); for (const one of all) one.shipped = new Date(); return OK; } }",
    },
  },
};
