import type { Case } from "../cases";

export const cases: Record<string, Case> = {
  "a name that views have": {
    run: 'request.saveVar("form", 1); return OK;',
    finds: ["reserved-name"],
  },
  "one of the newer helpers, which yields to it": {
    run: 'request.saveVar("asset", { id: 1 }); return OK;',
    view: "<%= asset.id %>",
  },
};
