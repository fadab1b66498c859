import type { Case } from "../cases";

const reading = (fields: string) =>
  `const form = await request.readForm(z.object({ ${fields} })); return form.valid ? OK : ERROR;`;
const post = (inputs: string) => `<form method="post">${inputs}</form>`;
const zod3 = (field: string): Case => ({
  above: 'import { z as z3 } from "zod/v3";',
  run: `const form = await request.readForm(z3.object({ age: ${field} })); return form.valid ? OK : ERROR;`,
  view: post('<input name="age">'),
});

export const cases: Record<string, Case> = {
  "a number from zod/mini, which is shaped": {
    above: 'import * as mini from "zod/mini";',
    run: "const form = await request.readForm(mini.object({ age: mini.number() })); return form.valid ? OK : ERROR;",
    view: post('<input name="age">'),
  },
  "a number from zod 3, which gets text": {
    ...zod3("z3.number()"),
    finds: ["field-type"],
    severity: "error",
    says: "coerce",
  },
  "a number that zod 3 converts": zod3("z3.coerce.number()"),
  "a date": {
    run: reading("day: z.date()"),
    view: post('<input name="day">'),
    finds: ["field-type"],
  },
};
