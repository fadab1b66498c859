import type { Case } from "../cases";

export const cases: Record<string, Case> = {
  "a view that only a comment includes": {
    view: '<%# include("Self/old") %>',
    partials: { old: "old" },
    finds: ["unused-view"],
  },
  "one that a rare branch includes": {
    view: '<% if (locals.unheardOf) { %><%- include("Self/rare") %><% } %>',
    partials: { rare: "rare" },
  },
};
