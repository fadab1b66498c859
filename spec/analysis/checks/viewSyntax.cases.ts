import type { Case } from "../cases";

export const needsAnAppOfItsOwn = true;

export const cases: Record<string, Case> = {
  "a block that is not closed": { view: "<% for (const one of []) { %>", finds: ["view-syntax"] },
  "a tag that ends in a semicolon or a comment": { view: "<%= message; %><% // a comment %>" },
};
