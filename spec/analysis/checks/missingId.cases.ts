import type { Case } from "../cases";

const run = 'request.saveVar("n", request.getInt("n")); return OK;';
const right = (body: string, partials?: Case["partials"]): Case => ({
  run,
  view: `<!doctype html>${body}`,
  partials,
  isWhole: true,
});
const wrong = (body: string, says: string): Case => ({
  ...right(body),
  finds: ["missing-id"],
  says,
});

export const cases: Record<string, Case> = {
  "a label for a name": wrong('<label for="email">Mail</label><input name="email">', 'id="email"'),
  "a label for an id in a partial": right(
    '<label for="email">Mail</label><%- include("Self/field", { id: "email" }) %>',
    { field: '<input id="<%= id %>">' },
  ),
  "a misspelt target": wrong(
    '<p hx-target="#reslts"></p><p id="results"></p>',
    'Did you mean "results"?',
  ),
  "targets that are no ids": right(
    '<p hx-target="closest tr"></p><a href="#">a</a><a href="#top">b</a>',
  ),
  "one of several ids": wrong('<input aria-describedby="hint rules"><p id="hint"></p>', '"rules"'),
  "an id that only a branch has": right(
    '<input aria-describedby="fault"><% if (n) { %><p id="fault"></p><% } %>',
  ),
  "computed ids that agree": right('<label for="qty-<%= n %>">a</label><input id="qty-<%= n %>">'),
  "computed ids that differ": wrong(
    '<label for="qty-<%= n %>">a</label><input id="amount-<%= n %>">',
    '"qty-…"',
  ),
  "a link to a named anchor": right('<a href="#notes">a</a><a name="notes"></a>'),
  "a target beside a partial that is given its id": {
    ...right('<p hx-target="#list"></p><%- include("Self/field", { id: "email" }) %>', {
      field: '<input id="<%= id %>">',
    }),
    finds: ["missing-id"],
  },
};
