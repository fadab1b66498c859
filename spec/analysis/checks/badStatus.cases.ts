import type { Case } from "../cases";

const p = 'request.getParam("p")';

export const cases: Record<string, Case> = {
  "text that starts with a digit": { run: 'return "2fa-needed";', finds: ["bad-status"] },
  "the same text from a guard, which then refuses with CMD_FORBIDDEN": {
    members: `static guards = [(request: RequestHelper) => (${p} ? true : "2fa-needed")];`,
    on: ["$", "$, 403"],
  },
  "a negative number": { run: `return ${p} ? OK : -1;`, finds: ["bad-status"] },
  "a value that never comes to the backstop's view": {
    run: `if (${p}) return false as never; request.saveVar("x", 1); return OK;`,
    view: "<%= x %>",
    finds: ["bad-status"],
  },
};
