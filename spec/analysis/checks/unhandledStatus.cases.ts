import type { Case } from "../cases";

const run = "await request.requireForm(z.object({ title: z.string() })); return OK;";

export const cases: Record<string, Case> = {
  "the statuses of requireForm": {
    run,
    on: ["$, 200", "$, 400"],
    finds: ["unhandled-status"],
    says: "CMD_ERROR",
  },
  "the same in a command that takes only POST": {
    run,
    members: 'static methods = ["POST"];',
    on: ["$, 200", "$, 500"],
  },
  "a form that a GET-only command only shows": {
    members: 'static methods = ["GET"];',
    run: "const form = await request.readForm(z.object({})); return form.submitted ? ERROR : OK;",
    on: ["$, 200"],
  },
};
