import type { Case } from "../cases";

export const needsAnAppOfItsOwn = true;

export const cases: Record<string, Case> = {
  "a link that only [*] takes": {
    route: "[*]",
    view: '<a href="/abuot">',
    finds: ["fallback-link"],
  },
  "a link to a command": { view: '<a href="/?cmd=Self">' },
};
