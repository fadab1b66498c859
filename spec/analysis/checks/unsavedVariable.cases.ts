import type { Case } from "../cases";

const p = 'request.getParam("p")';

export const cases: Record<string, Case> = {
  "a test by typeof, with parentheses": {
    run: `if (${p}) request.saveVar("user", "Ann"); return OK;`,
    view: `<% if (typeof(user) !== "undefined") { %><%= user %><% } if ((typeof (user)) != 'undefined') { %><%= user %><% } %>`,
  },
  "the same save in a try and its catch": {
    above: "function check(code?: string) { if (code) throw new Error(); }",
    run: `try { check(${p}); request.saveVar("x", 1); } catch { request.saveVar("x", 2); } return OK;`,
    view: "<%= x %>",
  },
  "a fragment that reads what only the whole page gets": {
    run: 'request.saveVar("rows", request.getParamList("p")); if (request.getHeader("HX-Request")) return "part"; request.saveVar("total", 1); return OK;',
    on: ["$", '"Self/rows", "part"'],
    view: '<%- include("Self/rows") %>',
    partials: { rows: "<% if (message || rows.length) { %><%= total %><% } %>" },
    finds: ["unsaved-variable"],
  },
  "a variable that is saved unless a header is sent": {
    run: 'request.saveVar("rows", request.getParamList("p")); if (!request.getHeader("HX-Request")) request.saveVar("total", 1); return OK;',
    view: "<% if (rows.length) { %><%= total %><% } %>",
    finds: ["unsaved-variable"],
  },
  "a variable that is saved after requireForm": {
    run: 'await request.requireForm(z.object({})); request.saveVar("x", 1); return OK;',
    view: "<%= x %>",
    finds: ["unsaved-variable"],
  },
  "one that is saved before it": {
    run: 'request.saveVar("x", 1); await request.requireForm(z.object({})); return OK;',
    view: "<%= x %>",
  },
  "a catch around requireForm, which ends the command all the same": {
    run: 'try { await request.requireForm(z.object({})); } catch {} request.saveVar("x", 1); return OK;',
    view: "<%= x %>",
    finds: ["unchecked"],
  },
  "a variable that is saved after requireForm, inside the same try": {
    run: 'try { await request.requireForm(z.object({})); request.saveVar("x", 1); return OK; } catch (error) { throw error; }',
    view: "<%= x %>",
    finds: ["unsaved-variable"],
  },
  "names that a list of constants lets through": {
    run: 'for (const [name, one] of Object.entries({ a: 1, b: 2 })) if (!["b"].includes(name)) request.saveVar(name, one); return OK;',
    view: "<%= a + b %>",
    finds: ["unsaved-variable"],
    says: '"b" is not saved',
  },
};
