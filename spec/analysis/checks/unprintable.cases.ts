import type { Case } from "../cases";

const run = 'request.saveVar("tags", [{ name: "a" }]); return OK;';

export const cases: Record<string, Case> = {
  "objects that are joined": { run, view: '<%= tags.join(", ") %>', finds: ["unprintable"] },
  "their names": { run, view: '<%= tags.map((tag) => tag.name).join(", ") %>' },
};
