import type { Case } from "../cases";

const route = "[/self/:id]parameters = int id";

export const cases: Record<string, Case> = {
  "url() without it": { route, view: '<%= url("Self") %>', finds: ["missing-parameter"] },
  "url() with it": { route, view: '<%= url("Self", { id: 1 }) %>' },
};
