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
  "a value in a tag that prints nothing": {
    run: 'request.saveVar("task", { name: "a" }); return OK;',
    view: '<% task.name %><% url("Self") %>',
    finds: ["lost-html", "lost-html"],
    severity: "warning",
  },
  "code that has an effect": { view: "<% const all = []; all.push(1) %><%= all.length %>" },
};
