import type { Case } from "../cases";

export const cases: Record<string, Case> = {
  "a GET form at the front door": {
    view: '<form action="/?cmd=Self"></form>',
    finds: ["lost-cmd"],
  },
  "one that names the command in a field": {
    view: '<form action="/"><input type="hidden" name="cmd" value="Self"></form>',
  },
};
