import { testCases, type Case } from "./cases";

const p = 'request.getParam("p")';
const unchecked = ["unchecked"];
const wrong = ["view-type"];
const saving = (value: string, before = "") =>
  `${before} request.saveVar("x", ${value}); return OK;`;
const block = 'type Block = { type: "text"; text: string } | { type: "image"; alt: string };';
const blocks = { above: `${block} declare function blocks(): Block[];`, run: saving("blocks()") };
const reading = (schema: string) => `await request.readForm(${schema}); return OK;`;
const computed = 'Object.fromEntries(["theme"].map((key) => [key, z.string()]))';
const form = (...names: string[]) =>
  `<form method="post">${names.map((name) => `<input name="${name}">`).join("")}</form>`;

/** The inferred type says less than the code does. The mistake next to each is still found. */
const typed: Record<string, Case> = {
  "a list of pairs": {
    run: saving("[{ id: 1 }]"),
    view: '<% for (const [label, rows] of [["Open", x]]) { %><%= label %><% rows.forEach(() => {}) } %>',
    finds: [...unchecked, ...unchecked],
  },
  "pairs that a command makes": {
    run: saving('[{ name: "a", id: 1 }].map((row) => [row.name, row])'),
    view: "<% x.forEach((pair) => { const row = pair[1] %><%= pair[0] %><%= row.id %><% }) %>",
    finds: [...unchecked, ...unchecked],
  },
  "the items of a pair's list": {
    run: saving('[{ name: "a", rows: [{ id: 1 }] }].map((group) => [group.name, group.rows])'),
    view: "<% for (const [, rows] of x) for (const row of rows) { %><%= row.id %><% } %>",
    finds: unchecked,
  },
  "a part of a pair in a partial": {
    run: saving('(JSON.parse("") as { name: string }[]).map((row) => [row.name, row])'),
    view: '<% for (const [label] of x) { %><%- include("Self/label", { label }) %><% } %>',
    partials: { label: "<%= label %>" },
    finds: unchecked,
  },
  "a property that no part of a pair has": {
    view: '<% for (const [, row] of [["a", { name: 1 }]]) { %><%= row.nmae %><% } %>',
    finds: wrong,
  },
  "a tuple's part that can be an object": {
    above: "declare function pair(): [string | { a: 1 }];",
    run: saving("pair()"),
    view: "<% const [label] = x %><%= label %>",
    finds: ["unprintable"],
  },
  "items that filter(Boolean) drops": {
    run: saving(`${p} === "1"`),
    view: '<% for (const link of [{ to: "a" }, x && { to: "b" }].filter(Boolean)) { %><%= link.to.trim() %><% } %>',
    finds: unchecked,
  },
  "a partial for each kind": {
    ...blocks,
    view: "<% for (const block of x) { %><%- include(`Self/${block.type}`, { block }) %><% } %>",
    partials: { text: "<%= block.text %>", image: "<%= block.alt %>" },
    finds: [...unchecked, ...unchecked],
  },
  "a partial under a test of the kind": {
    above: block,
    run: saving('JSON.parse("") as Block'),
    view: '<% if (x.type === "text") { %><%- include("Self/outer") %><% } %>',
    partials: { outer: '<%- include("text") %>', text: "<%= x.text %>" },
    finds: unchecked,
  },
  "one partial for all kinds": {
    ...blocks,
    view: '<% for (const block of x) { %><%- include("Self/text", { block }) %><% } %>',
    partials: { text: "<%= block.text %>" },
    finds: wrong,
  },
  "a function for each kind": {
    ...blocks,
    view: "<% const show = { text: (b) => b.text, image: (b) => b.alt }; for (const b of x) { %><%= show[b.type](b) %><% } %>",
    finds: [...unchecked, ...unchecked],
  },
  "a nested parameter": {
    run: saving("request.getParams()"),
    view: "<%= x.user?.name %>",
    finds: unchecked,
  },

  "a promise in a test": {
    run: saving("Promise.resolve(false)"),
    view: '<% if (x) {} if (!x) {} %><%= x ? "a" : "" %><%= (x && message) || "" %>',
    finds: [...wrong, ...wrong, ...wrong, ...wrong],
  },
  "an awaited promise in a test": {
    run: saving("await Promise.resolve(false)"),
    view: "<% if (x) {} %>",
  },

  "a schema with computed fields": {
    run: reading(`z.object({ ...${computed}, email: z.string() })`),
    view: form("theme", "email"),
    finds: unchecked,
  },
  "a misspelt field beside computed ones": {
    run: reading(`z.object({ ...${computed}, email: z.string() })`),
    view: form("emial"),
    finds: ["unknown-field"],
  },
  "a schema that spreads known fields": {
    run: reading("z.object({ ...{ a: z.string() }, b: z.string() })"),
    view: form("a", "b", "theme"),
    finds: ["unknown-field"],
  },
  "a computed schema that is extended": {
    run: reading(`z.object(${computed}).extend({ notify: z.object({ mail: z.boolean() }) })`),
    view: form("theme", "notify[mail]"),
    finds: unchecked,
  },
  "a field that is preprocessed": {
    above: 'const source = z.preprocess((value) => value ?? "web", z.string());',
    run: reading("z.object({ source })"),
    view: form(),
    finds: unchecked,
  },
  "a nested field that is preprocessed": {
    run: reading(
      'z.object({ a: z.object({ b: z.preprocess((v) => v ?? "", z.string()), c: z.string() }) })',
    ),
    view: form(),
    finds: [...unchecked, "missing-field"],
  },
  "a field that is coerced": {
    run: reading("z.object({ day: z.coerce.date() })"),
    view: form(),
    finds: ["missing-field"],
  },
};

const untyped: Record<string, Case> = {
  "text that becomes a number": {
    run: saving("page", `let page = ${p} || "1"; page = Number(page);`),
    view: "<%= x.toFixed() %><%= x.toFxied() %>",
    finds: wrong,
  },
  "a variable that changes its type": {
    run: saving("text", "let text = { a: 1 }; text = JSON.stringify(text);"),
    view: "<%= x %><%= x.length %>",
  },
  "a flag that becomes an error": {
    run: saving("fault", 'let fault = false; try { JSON.parse("{"); } catch (e) { fault = e; }'),
    view: "<% if (x) { %><%= x.message %><% } %>",
    finds: unchecked,
  },
  "properties that change their type": {
    run: saving(
      "post",
      'const post = { n: "1", by: { id: 1 }, tags: 0 }; post.n = Number(post.n); post.by = "Ann"; post.tags = [];',
    ),
    view: "<%= x.n.toFixed() %><%= x.by %><% for (const tag of x.tags) {} %>",
    finds: [...unchecked, ...unchecked],
  },
  "a property that keeps its type": {
    run: saving("post", 'const post = { title: "" }; post.title = "a";'),
    view: "<%= x.title.toFixed() %>",
    finds: wrong,
  },
  "the JSDoc type Object": {
    above: '/** @returns {Object} */ function load() { return JSON.parse(""); }',
    run: saving("load()"),
    view: "<%= x.title %>",
    finds: unchecked,
  },
  "a parameter that is spread": {
    above: "const make = (status, extra = {}) => ({ status, ...extra });",
    run: saving('make("new", { tries: 1 })'),
    view: "<%= x.tries %><%= x.stauts %>",
    finds: wrong,
  },
  "an object that follows &&": {
    run: saving(`${p} && { title: "a" }`),
    view: "<%= x?.title %>",
    finds: unchecked,
  },
};

describe("inferred types in TypeScript", () => testCases("ts", typed));
describe("inferred types in JavaScript", () => testCases("js", untyped));
