import type { Case } from "../cases";

const run =
  'request.saveVar("rows", request.getParamList("row")); request.saveVar("a", request.getParam("a")); request.saveVar("b", request.getParam("b")); return OK;';
const right = (view: string, partials?: Case["partials"]): Case => ({ run, view, partials });
const wrong = (view: string, says: string, partials?: Case["partials"]): Case => ({
  ...right(view, partials),
  finds: ["duplicate-id"],
  says,
});
const row = { row: '<p id="row"></p>' };

export const cases: Record<string, Case> = {
  "a view and its partial": wrong(
    '<%- include("Self/row") %><% if (a) { %><p id="row"></p><% } %>',
    "line 1 of row.ejs",
    row,
  ),
  "two branches": right('<% if (a) { %><p id="x"></p><% } else { %><p id="x"></p><% } %>'),
  "two tests that may exclude each other": right(
    '<% if (a) { %><p id="x"></p><% } if (b) { %><p id="x"></p><% } %>',
  ),
  "a loop": wrong('<% for (const row of rows) { %><p id="row"></p><% } %>', "several times"),
  "a partial in a loop": wrong(
    '<% rows.forEach(() => { %><%- include("Self/row") %><% }) %>',
    "several times",
    row,
  ),
  "an id for each row": right(
    '<% for (const row of rows) { %><p id="row-<%= row %>"></p><% } for (const id of ["a", "b"]) { %><p id="<%= id %>"></p><% } %>',
  ),
  "one turn of a loop": right(
    '<% for (const row of ["a", "b", ...rows]) { if (row === a) { %><p id="current"></p><% } } %>',
  ),
  "a partial that is given one id twice": wrong(
    '<%- include("Self/box", { id: "x" }) %><%- include("Self/box", { id: "x" }) %>',
    '"x"',
    { box: '<p id="<%= id %>"></p>' },
  ),
  "a template": right('<p id="x"></p><template><p id="x"></p></template>'),
};
