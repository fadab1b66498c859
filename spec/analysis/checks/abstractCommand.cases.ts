import type { Case } from "../cases";

export const cases: Record<string, Case> = {
  "an abstract class with a doExecute": {
    siblings: {
      Base: "export abstract class SelfBase extends Command { doExecute() { return OK; } }",
    },
    finds: ["abstract-command"],
  },
  "one that is internal": {
    siblings: {
      Base: "export abstract class SelfBase extends Command { static internal = true; doExecute() { return OK; } }",
    },
  },
};
