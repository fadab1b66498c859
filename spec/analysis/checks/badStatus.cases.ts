import type { Case } from "../cases";

const p = 'request.getParam("p")';

export const cases: Record<string, Case> = {
  "text that starts with a digit": { run: 'return "2fa-needed";', finds: ["bad-status"] },
  "the same text from a guard, which then refuses with CMD_FORBIDDEN": {
    members: `static guards = [(request: RequestHelper) => (${p} ? true : "2fa-needed")];`,
    on: ["$", "$, 403"],
  },
  "a negative number": { run: `return ${p} ? OK : -1;`, finds: ["bad-status"] },
};
