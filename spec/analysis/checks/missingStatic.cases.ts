import type { Case } from "../cases";

export const cases: Record<string, Case> = {
  guards: {
    members: "guards = [() => true];",
    finds: ["missing-static"],
    says: 'Write "static guards"',
  },
  "methods, in a base class": {
    above: 'abstract class Base extends Command { methods = ["POST"]; }',
    base: "Base",
    finds: ["missing-static"],
  },
  "a member that only shares the name": {
    members: 'methods = ["card", "cash"]; internal = false;',
  },
};
