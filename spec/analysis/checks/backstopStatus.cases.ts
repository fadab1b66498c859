import type { Case } from "../cases";

export const cases: Record<string, Case> = {
  "a status of the app's own": {
    run: 'return "sold-out";',
    finds: ["backstop-status"],
    says: 'addCondition("Case',
  },
  "one with a condition": { run: 'return "sold-out";', on: ['$, "sold-out"'] },
};
