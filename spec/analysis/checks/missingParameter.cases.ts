import type { Case } from "../cases";

const route = "[/self/:id]parameters = int id";

export const cases: Record<string, Case> = {
  "url() without it": { route, view: '<%= url("Self") %>', finds: ["missing-parameter"] },
  "url() with it": { route, view: '<%= url("Self", { id: 1 }) %>' },
  "a link that is always empty there": {
    route,
    run: 'request.saveVar("row", { id: null }); return OK;',
    view: '<a href="/self/<%= row.id %>">a</a>',
    finds: ["missing-parameter"],
  },
  "a view's stand-in for a variable that is there": {
    route,
    run: 'request.saveVar("row", JSON.parse(`{ "id": ${request.requireInt("id")} }`)); return OK;',
    view: `<% const own = locals.row || {}; const name = own.name || "None" %>
      <a href="/self/<%= own.id %>"><%= name %></a>`,
  },
  "a var that only declares a variable again": {
    route,
    run: 'request.saveVar("id", 1); return OK;',
    view: '<% var id %><a href="/self/<%= id %>">a</a>',
  },
};
