import type { Case } from "../cases";

export const needsAnAppOfItsOwn = true;

export const cases: Record<string, Case> = {
  "a condition for what is no status": { on: ["$", "$, 0"], finds: ["start-up"] },
  "a condition for a status": { on: ["$, 200"] },
};
