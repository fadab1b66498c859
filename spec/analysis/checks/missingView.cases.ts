import type { Case } from "../cases";

export const needsAnAppOfItsOwn = true;

export const cases: Record<string, Case> = {
  "a condition's view": {
    run: 'return request.getParam("p") ? OK : 404;',
    on: ["$", '"Self/gone", 404'],
    finds: ["missing-view"],
  },
  "a view that is there": {},
};
