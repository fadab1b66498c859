import type { Case } from "../cases";

const route = "[/self/:id]parameters = int id";

export const cases: Record<string, Case> = {
  "a name that the route calls otherwise": {
    route,
    run: 'request.requireInt("roomId"); return OK;',
    finds: ["never-sent"],
  },
  "one that a computed query may send": {
    route,
    run: 'request.requireInt("roomId"); return OK;',
    view: '<a href="/self/1?<%= message %>">',
  },
};
