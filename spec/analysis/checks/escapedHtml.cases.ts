import type { Case } from "../cases";

export const cases: Record<string, Case> = {
  "an include": {
    view: '<%= include("Self/bold") %>',
    partials: { bold: "<b>bold</b>" },
    finds: ["escaped-html"],
  },
  "an encoded text": { view: "<%= encodeURIComponent(message) %>" },
};
