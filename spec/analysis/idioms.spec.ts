import { testCases, type Case } from "./cases";

const p = 'request.getParam("p")';
const save = 'request.saveVar("x", 1);';
const view = "<%= x %>";
const unchecked = ["unchecked"];
const unsaved = ["unsaved-variable"];
const reading = (fields: string) => `await request.readForm(z.object({ ${fields} })); return OK;`;
const saving = (value: string, before = "") =>
  `${before} request.saveVar("x", ${value}); return OK;`;

/** Ways of writing that are rarer than those of the other specs. Most are right, and get no alarm. */
const cases: Record<string, Case> = {
  "a counted loop over known names": {
    run: 'const names = ["u", "v", "w", "x"]; for (var i = 0; i < names.length; i++) request.saveVar(names[i], 1); return OK;',
    view: "<%= x %><%= y %>",
    finds: unsaved,
  },
  "a counted loop over known fields": {
    run: reading("a: z.string(), b: z.string()"),
    view: '<form method="post"><% const all = ["a", "b", "c"]; for (let i = 0; i < all.length; ++i) { %><input name="<%= all[i] %>"><% } %></form>',
    finds: ["unknown-field"],
  },
  "retries that end in a throw": {
    above: "const tries = 3;",
    run: `for (let i = 0; i < tries; i++) try { await fetch("/"); ${save} break; } catch (e) { if (i === tries - 1) throw e; } return OK;`,
    view,
  },
  "retries that are counted from one": {
    run: `for (let n = 1; n <= 3; n += 1) try { await fetch("/"); ${save} break; } catch (e) { if (n >= 3) throw e; } return OK;`,
    view,
  },
  "retries that run out": {
    run: `for (let i = 0; i < 3; i++) try { await fetch("/"); ${save} break; } catch (e) { if (i === 3) throw e; } return OK;`,
    view,
    finds: unsaved,
  },
  "a loop that ends by break": {
    run: `while (true) if (${p}) { ${save} break; } return OK;`,
    view,
  },
  "reduce over a known list": {
    run: '[["x", 1]].reduce((_, [name, value]) => request.saveVar(name, value), 0); return OK;',
    view,
  },
  "every over a known list": { run: `[1].every(() => { ${save} return true; }); return OK;`, view },
  apply: { run: `(function (request) { ${save} }).apply(null, [request]); return OK;`, view },
  "saveVar, bound": {
    run: 'const keep = request.saveVar.bind(request); keep("x", 1); return OK;',
    view: "<%= x %><%= y %>",
    finds: unsaved,
  },
  "a setter": {
    members: 'set title(text) { this.r.saveVar("x", text); }',
    run: 'this.r = request; this.title = "a"; return OK;',
    view,
  },
  "a proxy": {
    run: "new Proxy({}, { set(_, name, value) { request.saveVar(name, value); return true; } }).x = 1; return OK;",
    view,
    finds: unchecked,
  },

  "a comparison and its opposite": {
    run: `const n = request.getInt("n") ?? 0; if (n > 1) ${save} if (n <= 1) ${save} return OK;`,
    view,
  },
  "two comparisons that leave a gap": {
    run: `const n = request.getInt("n") ?? 0; if (n > 1) ${save} if (n < 1) ${save} return OK;`,
    view,
    finds: unsaved,
  },
  "one question asked twice": {
    run: `const data = JSON.parse(""); if (Array.isArray(data)) ${save} return Array.isArray(data) ? OK : 404;`,
    view,
  },
  "an assertion": {
    above: 'const assert = require("node:assert");',
    run: `if (${p}) ${save} assert(${p}); return OK;`,
    view,
  },
  "requireInt after getInt": {
    run: `if (request.getInt("n") !== undefined) ${save} request.requireInt("n"); return OK;`,
    view,
  },
  "a test of getVars()": {
    run: `if (${p}) ${save} if (!("x" in request.getVars())) ${save} return OK;`,
    view,
  },
  "a status behind a flag that is off": {
    above: "const features = { open: true };",
    run: 'if (!features.open) return "closed"; return OK;',
    on: ["$, 200", '$, "closed"', '$, "full"'],
    finds: ["unchecked", "unused-condition"],
  },
  "a test for the only method": {
    members: 'static methods = ["POST"];',
    run: 'return request.getMethod() === "POST" ? OK : ERROR;',
    on: ["$, 200"],
  },
  "a test for a method that is refused": {
    members: 'static methods = ["GET"];',
    run: 'return request.getMethod() === "POST" ? ERROR : OK;',
    on: ["$, 200"],
  },
  "a test for a method that is allowed": {
    run: 'return request.getMethod() === "POST" ? ERROR : OK;',
    on: ["$, 200"],
    finds: ["unhandled-status"],
  },

  "a variable for the form's errors": {
    run: `const form = await request.readForm(z.object({})); if (form.valid || !form.submitted) return OK; ${save} return ERROR;`,
    view: '<% if (form.error("")) { %><%= x %><% } %>',
    finds: unchecked,
  },
  "a test that may stand for the command's": {
    run: `request.saveVar("n", ${p}); if (await fetch("/")) ${save} return OK;`,
    view: "<% if (n) { %><%= x %><% } %>",
    finds: unchecked,
  },
  "a test that cannot tell one status from another": {
    run: `request.saveVar("n", ${p}); if (request.getParam("q")) return ERROR; ${save} return OK;`,
    view: "<% if (n) { %><%= x %><% } %>",
    finds: unsaved,
  },
  "a read inside try": { view: "<% try { %><%= x %><% } catch {} %>" },

  "an instance that takes any properties": {
    above: "class User { constructor(row) { this.id = 1; Object.assign(this, row); } }",
    run: saving('new User(JSON.parse(""))'),
    view: "<%= x.email %>",
    finds: unchecked,
  },
  "an object that is filled by computed names": {
    run: saving("counts", `const counts = { total: 0 }; counts[${p}] = 1;`),
    view: "<%= x.other %>",
    finds: unchecked,
  },
  "a view's variable that changes its type": {
    run: saving("[{ a: 1 }]"),
    view: "<% let all = x; all = all.map((one) => one.a).join() %><%= all %><%= all.trim() %>",
    finds: [...unchecked, ...unchecked],
  },

  "a constant that is repeated": { view: '<%- "&nbsp;".repeat(message.length) %>' },
  "a command's name, encoded": {
    view: '<a href="?cmd=<%= encodeURIComponent("Nobody") %>">',
    finds: ["broken-link"],
  },
  "the browser's own field": {
    run: reading(""),
    view: '<form method="post"><input type="hidden" name="_charset_"></form>',
  },
  "a field that falls back on a value": {
    run: reading('a: z.string().catch("")'),
    view: '<form method="post"></form>',
  },
};

describe("idioms of JavaScript", () => testCases("js", cases));
