import type { Case } from "../cases";

const run = 'if (request.getParam("p")) request.saveVar("notice", "Saved"); return OK;';

export const cases: Record<string, Case> = {
  "a misspelt optional variable": {
    run,
    view: "<%= locals.notise %>",
    finds: ["never-saved"],
    says: 'Did you mean "notice"?',
  },
  "a misspelt option of a partial": {
    view: '<%- include("Self/button", { label: "Go" }) %>',
    partials: { button: '<%= locals.lable ?? "" %>' },
    finds: ["never-saved"],
  },
  "one that is only sometimes saved": { run, view: "<%= locals.notice %>" },
  "an option that no page uses yet": { run, view: "<%= locals.subtitle %>" },
  "a partial's option that is like a variable of another page": {
    view: '<%- include("Self/box") %>',
    partials: { box: "<%= locals.notices %>" },
  },
};
