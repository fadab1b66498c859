import type { Case } from "../cases";

export const cases: Record<string, Case> = {
  "a partial": { view: '<%- include("gone") %>', finds: ["missing-include"], severity: "error" },
  "one in a branch that no request takes": {
    view: '<% if (locals.unheardOf) { %><%- include("gone") %><% } %>',
    finds: ["missing-include"],
    severity: "warning",
  },
  "one in a comment": { view: '<% /* include("gone") */ %>' },
};
