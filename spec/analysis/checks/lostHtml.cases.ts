import type { Case } from "../cases";

export const cases: Record<string, Case> = {
  "a layout without its body": {
    view: '<% layout("Self/frame") %><p>',
    partials: { frame: "<main><%# body %></main>" },
    finds: ["lost-html"],
  },
  "a layout that reads it from locals": {
    view: '<% layout("Self/frame") %><p>',
    partials: { frame: "<main><%- locals.body %></main>" },
  },
};
