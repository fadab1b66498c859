import type { Case } from "../cases";

export const cases: Record<string, Case> = {
  "a status of the app's own": {
    run: 'return "sold-out";',
    finds: ["backstop-status"],
    says: 'addCondition("Case',
  },
  "one with a condition": { run: 'return "sold-out";', on: ['$, "sold-out"'] },
  "one that a redirect takes, with the message of another branch": {
    run: 'if (request.getParam("p")) return "sold-out"; request.setMessage("Thanks"); return OK;',
    on: ['redirect("Case0")', "$, 200"],
    finds: ["backstop-status"],
  },
  "one that a redirect takes, with a message of its own": {
    run: 'if (request.getParam("p")) { request.setMessage("Sold out"); return "sold-out"; } return OK;',
    on: ['redirect("Case0")', "$, 200"],
  },
};
