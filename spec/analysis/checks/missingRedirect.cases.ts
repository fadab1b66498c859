import type { Case } from "../cases";

const saving = (code: string, form = 'method="post"'): Case => ({
  run: `const form = await request.readForm(z.object({})); if (!form.valid) return ERROR; ${code} return OK;`,
  route: "[/self]",
  view: `<form ${form}></form>`,
  isWhole: true,
});
const save = '(await request.getSession()).set("visitor", 1);';

export const cases: Record<string, Case> = {
  "a success that falls to the backstop": {
    ...saving(save),
    finds: ["missing-redirect"],
    says: "redirect(",
  },
  "a redirect": { ...saving(save), on: ["$", 'redirect("Self"), Command.CMD_SUCCESS'] },
  "a form that only computes": saving('request.saveVar("sum", 1);'),
  "a form that htmx sends": saving(save, 'hx-post="/self"'),
};
