import type { Case } from "../cases";

const p = 'request.getParam("p")';

export const cases: Record<string, Case> = {
  "a command that runs itself": {
    run: `if (${p}) return OK; request.saveVar("x", 1); return new Self().execute(request);`,
    finds: ["unchecked", "unchecked"],
    says: "runs itself",
  },
  "a recursion that has the request": {
    above:
      'function keep(request: RequestHelper, n: number): void { if (n === 5) request.saveVar("x", 1); else keep(request, n + 1); }',
    run: "keep(request, 0); return OK;",
    view: "<%= x %>",
    finds: ["unchecked", "unchecked"],
    says: "followed twice",
  },
  "a helper that uses up its steps": {
    above: `function count(n: number) { ${"n = Math.max(n, 1);".repeat(2600)} return n; }`,
    run: 'request.saveVar("x", count(1)); return OK;',
    view: "<%= x.toFixed() %>",
    finds: ["unchecked"],
    says: "count has too many paths",
  },
  "such a helper on many paths, which leaves steps for the command": {
    above: `function count(n: number) { ${"n = Math.max(n, 1);".repeat(2600)} return n; }`,
    run: `${[..."abcd"].map((name) => `if (request.getParam("${name}")) request.saveVar("${name}", 1);`).join("")}
      request.saveVar("x", count(1)); return OK;`,
    view: "<%= x.toFixed() %><%= y %>",
    finds: ["unchecked", "unsaved-variable"],
    says: "count has too many paths",
  },
  "a text that many tests build up": {
    run: `request.saveVar("p", request.getParams()); return OK;`,
    view: `<% let classes = ""; ${[..."abcdefghij"].map((name) => `if (p.${name}) classes += " ${name}";`).join("")} %><%- classes %>`,
  },
  "a variable that the view declares again": {
    run: 'request.saveVar("row", { name: "a" }); return OK;',
    view: "<% var row = row || {} %><%= row.name %>",
    finds: ["unchecked"],
    says: 'declares "row" again',
  },
};
