import type { Case } from "../cases";

const reading = (fields: string) =>
  `const form = await request.readForm(z.object({ ${fields} })); return form.valid ? OK : ERROR;`;
const post = (inputs: string) => `<form method="post">${inputs}</form>`;
const run = reading("title: z.string(), remark: z.string().optional()");
const finds = ["unknown-field"];

export const cases: Record<string, Case> = {
  "a hidden field that nobody reads": {
    run,
    view: post('<input name="title"><input type="hidden" name="_csrf">'),
    finds,
    severity: "warning",
  },
  "the same for a strict schema": {
    run: run.replace("z.object", "z.strictObject"),
    view: post('<input name="title"><input type="hidden" name="_csrf" value="a">'),
    finds,
    severity: "error",
  },
  "a misspelt field that is required": {
    run,
    view: post('<input name="titel">'),
    finds,
    severity: "error",
  },
  "a misspelt field that is optional": {
    run,
    view: post('<input name="title"><input name="remrak">'),
    finds,
    severity: "warning",
  },
  "a misspelt name in form.errors": {
    run,
    view: post('<input name="title"><%= form.errors.titel %>'),
    finds,
    severity: "warning",
  },
  "a misspelt key of the initial values": {
    run: run.replace("}));", '}), { titel: "a", id: 1 });'),
    view: post('<input name="title">'),
    finds,
    severity: "warning",
  },
  "fields that are all read": {
    run,
    view: post('<input name="title"><input name="remark"><%= form.errors.title %>'),
  },
};
