import { testCases, type Case } from "./cases";

const broken = ["broken-link"];
const links = (...addresses: string[]) =>
  addresses.map((one) => `<a href="${one}">x</a>`).join("\n");
const reading = (fields: string, before = "") =>
  `${before} const form = await request.readForm(z.object({ ${fields} })); return form.valid ? OK : ERROR;`;
const post = (inputs: string) => `<form method="post">${inputs}</form>`;
const withId = "[/self/:id]parameters = int id";

const cases: Record<string, Case> = {
  "addresses that are not the app's": {
    view: links(
      "https://example.org/x",
      "//example.org",
      "mailto:a@example.org",
      "tel:1",
      "#top",
      "",
      "javascript:void 0",
    ),
  },
  "the front door": {
    view: links(
      "/",
      "/index.php",
      "?cmd=case1",
      "/?a=1&amp;cmd=Self#b",
      "index.php?cmd=Self",
      "?page=<%= message %>",
      "/?cmd=",
    ),
  },
  "an unknown command": {
    view: links("/?cmd=Nobody", '<%= url("Nobody") %>'),
    finds: [...broken, ...broken],
  },
  "an internal command": {
    members: "static internal = true;",
    route: "[/self]",
    view: links("/self", "/?cmd=Self"),
    finds: broken,
  },
  "public files": {
    view: links(
      "/docs/",
      "/docs",
      "/a b.txt",
      "/a%20b.txt?v=1",
      "a b.txt",
      "/docs/<%= message %>.html",
      "/.hidden",
    ),
    finds: broken,
  },
  "a missing asset": {
    view: '<img src="/gone.png"><script src="/gone.js"></script>',
    finds: [...broken, ...broken],
  },
  "assets in other attributes": {
    view: `<img srcset="/docs/ 1x,/gone.png 2x"><input type="image" src="/gone.png"><object data="/gone.pdf"></object>
      <svg><use href="/gone.svg#a"/></svg><meta http-equiv="Refresh" content="3; URL='/gone'">`,
    finds: Array(5).fill("broken-link"),
  },
  "other attributes that are right": {
    view: `<img srcset="/docs/, /docs/?a=1,2 2x, data:image/gif;base64,AA 3x"><svg><use href="#a"/></svg>
      <meta http-equiv="refresh" content="3"><meta name="keywords" content="a, b">`,
  },
  "a relative asset that a route's parameter swallows": {
    route: "[/self/:slug]",
    view: '<link rel="stylesheet" href="a b.txt">',
    finds: broken,
  },
  "a language before a computed path": {
    view: '<a href="/en<%= message %>">',
    finds: ["unchecked"],
  },
  "a route's start before a computed path": {
    route: "[/self/a/b]",
    view: '<a href="/self<%= message %>"><a href="/nowhere<%= message %>">',
    finds: ["unchecked", "broken-link"],
  },
  "a language that is not configured": {
    view: '<% for (const language of ["en", "fr"]) { %><%= url("Self", {}, { language }) %><% } %>',
    finds: broken,
  },
  "languages that are configured or computed": {
    view: links(
      '<%= url("Self", {}, { language: "EN" }) %>',
      '<%= url("Self", {}, { language }) %>',
    ),
  },
  "parts that are computed": {
    unserved: "whether these links work depends on the data",
    route: "[/self/:id/:slug/edit]parameters = int id, string slug",
    view: links(
      "/self/<%= message %>/<%= message %>/edit",
      "/self/1/a/<%= message %>",
      "/self/1/a/edit<%= message %>",
      "<%= `/self/${message}/a/edit` %>",
      "<%= '/self/' + message + '/a/edit/' %>",
    ),
  },
  "a wrong word after a computed part": {
    route: "[/self/:id/edit]",
    view: links("/self/<%= message %>/edti"),
    finds: broken,
  },
  "a segment of the wrong type": {
    route: withId,
    view: links("/self/new", "/?cmd=Self&id=new"),
    finds: [...broken, ...broken],
  },
  "a path without its parameter": {
    route: withId,
    view: links("/self/"),
    finds: ["missing-parameter"],
  },
  "a relative path": {
    route: "[/self/:id/edit]",
    view: links("edit", "../2/edit", "other"),
    finds: broken,
  },
  "an address that is all computed": { view: links("<%= message %>"), finds: ["unchecked"] },
  "an address in a variable": {
    view: '<% const to = message ? "/" : "/gone" %><a href="<%= to %>">',
    finds: broken,
  },
  "an address that a command saves": {
    run: 'request.saveVar("back", "/gone"); return OK;',
    view: links("<%= back %>"),
    finds: broken,
  },
  "addresses in a list": {
    view: '<% [{ to: "/" }, { to: "/gone" }].forEach(({ to }) => { %><a href="<%= to %>"><% }) %>',
    finds: broken,
  },
  "a link in a rare branch": {
    unserved: "no request has that language",
    view: '<% if (message) { %><% } else if (language === "a") { %><% } else if (language === "b") { %><a href="/gone"><% } %>',
    finds: broken,
  },
  "a link in a branch that is never taken": {
    view: '<% if (locals.never) { %><a href="/gone"><% } %>',
    finds: broken,
  },
  "a link in a template or noscript": {
    view: '<template><a href="/gone"></a></template><noscript><a href="/gone"></a></noscript>',
    finds: [...broken, ...broken],
  },
  "url() in a command": {
    route: withId,
    run: 'request.setHeader("link", request.url(Self)); return OK;',
    finds: ["missing-parameter"],
  },
  "url() with parameters that are spread": {
    route: withId,
    view: "<% const base = { id: 1 } %>" + links('<%= url("Self", { ...base, page: 2 }) %>#a'),
  },
  "url() with more after it": {
    view: '<img src="<%= url("/docs/") %><%= message %>"><a href="<%= url("Self") %>&a=1">',
  },
  "a link to a command without GET": {
    members: 'static methods = ["POST"];',
    view: links('<%= url("Self") %>'),
    finds: ["refused-method"],
  },
  "a method that a script sends": {
    members: 'static methods = ["GET", "DELETE"];',
    view: '<a href="?cmd=Self" data-turbo-method="delete"></a><button hx-delete="?cmd=Self"></button><b hx-put="?cmd=Self">',
    finds: ["refused-method"],
  },
  "an htmx attribute with the data- prefix": {
    members: 'static methods = ["GET"];',
    view: '<button data-hx-delete="?cmd=Self"></button>',
    finds: ["refused-method"],
  },
  "a POST to a command that only shows": {
    members: 'static methods = ["GET"];',
    view: post(""),
    finds: ["refused-method"],
  },

  "a redirect with its parameter from the request": {
    route: withId,
    on: ["$", 'redirect("Self"), 200'],
  },
  "a redirect without its parameter": {
    on: ["$", 'redirect("Item"), 200'],
    finds: ["missing-parameter"],
  },
  "a redirect with a given parameter": { on: ["$", 'redirect("Item", { id: 1 }), 200'] },
  "a redirect with a function": { on: ["$", 'redirect("Item", () => ({ id: 1 })), 200'] },
  "a redirect to a command without GET": {
    members: 'static methods = ["POST"];',
    on: ["$", 'redirect("Self"), 200'],
    finds: ["refused-method"],
  },
  "a redirect to a missing path": { on: ["$", 'redirectTo("/gone"), 200'], finds: broken },
  "a redirect whose function gives a missing path": {
    on: ["$", 'redirectTo((r) => r.getParam("back") || "/gone"), 200'],
    finds: broken,
  },
  "a redirect whose function gives a route's path": {
    on: ["$", 'redirectTo((r) => "/item/" + r.getParam("id") + "#top"), 200'],
  },

  "fields of every kind": {
    run: reading(
      "a: z.string(), b: z.coerce.number(), c: z.iso.date(), d: z.file(), e: z.enum(['x']), f: z.string().transform(Number)",
    ),
    view: post(
      '<input name="a"><textarea name="b"></textarea><select name="c"></select><input type="file" name="d"><input type="radio" name="e"><my-input name="f"></my-input>',
    ).replace(">", ' enctype="multipart/form-data">'),
  },
  "fields that need no input": {
    run: reading(
      'a: z.string().optional(), b: z.string().default(""), c: z.boolean(), d: z.array(z.string()), e: z.string().nullable(), f: z.coerce.boolean()',
    ),
    view: post("<button>Go</button>"),
  },
  "a required field without an input": {
    run: reading("a: z.coerce.number()"),
    view: post(""),
    finds: ["missing-field"],
  },
  "a refined and extended schema": {
    above: "const Base = z.object({ a: z.string() });",
    run: "await request.readForm(Base.extend({ b: z.string() }).refine(() => true)); return OK;",
    view: post('<input name="a"><input name="other">'),
    finds: ["missing-field", "unknown-field"],
  },
  "a schema through a helper": {
    above:
      'import type { ZodType } from "zod"; const read = (r: RequestHelper, schema: ZodType) => r.readForm(schema);',
    run: "await read(request, z.object({ summary: z.string() })); return OK;",
    view: post('<input name="sumary">'),
    finds: ["unknown-field"],
  },
  "nested fields": {
    run: reading(
      "rows: z.array(z.object({ qty: z.number() })), to: z.object({ city: z.string() }), done: z.record(z.string(), z.boolean())",
    ),
    view: post(
      '<input name="rows[<%= message %>][qty]"><input name="rows[][qyt]"><input name="to[city]"><input name="done[4]">',
    ),
    finds: ["unknown-field"],
  },
  "a union of schemas": {
    run: 'await request.readForm(z.discriminatedUnion("kind", [z.object({ kind: z.literal("a"), a: z.string() }), z.object({ kind: z.literal("b"), b: z.string() })])); return OK;',
    view: post('<input name="kind"><input name="b">'),
  },
  "a schema that takes any field": {
    run: "await request.readForm(z.looseObject({})); return OK;",
    view: post('<input name="a">'),
  },
  "a field that is read beside the schema": {
    run: reading("", 'request.getParam("back");'),
    view: post('<input name="back"><input name="token">'),
  },
  "a field outside its form": {
    run: reading("a: z.string()"),
    view: '<form id="f" method="post"></form><input form="f" name="a"><input name="b">',
  },
  "a field that is shown at times": {
    run: reading("a: z.string()"),
    view: post('<% if (message) { %><input name="a"><% } %>'),
  },
  "fields printed as raw text": {
    run: reading("a: z.string()"),
    view: post("<%- message %>"),
    finds: ["unchecked", "unescaped-output"],
  },
  "a form with one of two actions": {
    run: reading("a: z.string()"),
    view: `<% if (message) { %><form method="post"><% } else { %><form method="post" action="/item/1"><% } %>
      <% if (form.error("a")) { %>!<% } %><% if (message) { %><input name="a"><% } else { %><input name="size"><% } %></form>`,
  },
  "a second button with another action": {
    run: reading("a: z.string()"),
    view: post('<input name="a"><button></button><button formaction="/item/1">'),
  },
  "a second form that tells the command what to do": {
    run: reading("a: z.string()", 'if (request.getParam("clear")) return OK;'),
    view: post('<input name="a">') + post('<button name="clear" value="1">'),
    finds: ["unchecked"],
  },
  "a misspelt field that getParam reads": {
    run: 'request.getParam("summary"); return OK;',
    view: post('<input name="sumary">'),
    finds: ["unknown-field"],
  },
  "a command named in a hidden field": {
    run: reading("a: z.string()"),
    view: '<form method="post" action="/"><input type="hidden" name="cmd" value="Self"></form>',
    finds: ["missing-field"],
  },
  "a form without method=post": {
    route: "[/self]",
    run: reading("a: z.string()"),
    view: '<form><input name="a"></form>',
    finds: ["refused-method"],
  },
  "a confirmation without method=post": {
    route: "[/self]",
    run: reading(""),
    view: "<form><button>Delete</button></form>",
    finds: ["refused-method"],
  },
  "a GET form that loses cmd": {
    view: '<form action="<%= url("Self") %>"></form><form></form>',
    finds: ["lost-cmd", "lost-cmd"],
  },
  "a GET form and its schema": {
    route: "[/self]",
    run: "await request.readQuery(z.object({ words: z.string().optional() })); return OK;",
    view: '<form action="/self"><input name="word"></form>',
    finds: ["unknown-field"],
  },
  "a misspelt name in form.value()": {
    run: reading("summary: z.string()"),
    view: post('<input name="summary" value="<%= form.value("sumary") %>"><%= form.error("") %>'),
    finds: ["unknown-field"],
  },
  "a link that loses cmd": {
    run: 'request.getInt("offset"); return OK;',
    view: links("?offset=2"),
    finds: ["lost-cmd"],
  },
  "a script's template": { view: `<template>${links("/item/{{ id }}")}</template>` },
  "a field that only the redirect takes": {
    unserved: "only a POST that is not the form's lacks the id",
    run: reading(""),
    on: ["$", 'redirect("Item"), 200'],
    view: post('<input name="id">'),
  },
  "a schema that is declared widely": {
    above: "const Fields: z.ZodType<{ a: string }> = z.object({ a: z.string() });",
    run: "await request.readForm(Fields); return OK;",
    view: post(""),
    finds: ["missing-field"],
  },
  "a dialog's form": { view: '<form method="dialog"><input name="a"></form>' },
};

describe("links and forms", () => {
  testCases("ts", cases, {
    routes: "[/item/:id]\ncontroller = Item\nparameters = int id\n",
    init: 'this.configure({ languages: ["en"] }); this.dispatcher.addCondition("Item", json()); this.addFilter((request) => void request.getParam("token"));',
    files: {
      "commands/Item.ts": `import { Command, type RequestHelper } from "qframe"; import { z } from "zod";
        export class Item extends Command { async doExecute(request: RequestHelper) {
          await request.readForm(z.object({ size: z.number().optional() })); return 200; } }`,
      "public/docs/index.html": "",
      "public/a b.txt": "",
      "public/.hidden": "",
    },
  });
});
