import type { Case } from "../cases";

export const cases: Record<string, Case> = {
  "a misspelt status": {
    run: 'return "sold-out";',
    on: ['$, "sold-out"', '$, "soldout"'],
    finds: ["unused-condition"],
  },
  "the unsent form of a command that takes only POST": {
    members: 'static methods = ["POST"];',
    run: "const form = await request.readForm(z.object({})); return form.submitted ? OK : 400;",
    on: ["$, 200", "$, 400"],
  },
};
