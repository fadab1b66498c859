import type { Case } from "../cases";

export const needsAnAppOfItsOwn = true;

export const cases: Record<string, Case> = {
  "a redirect": {
    run: 'return request.getParam("p") ? OK : ERROR;',
    on: ["$", 'redirect("Nobody"), 200'],
    finds: ["unknown-command"],
  },
  "a redirect to a command": { on: ["$", 'redirect("Case0"), 200'] },
};
