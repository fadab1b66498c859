import type { Case } from "../cases";

const schema =
  "z.object({ name: z.string().min(1), age: z.int(), note: z.string().optional(), vegan: z.boolean() })";
const fields =
  '<input name="name"><input name="age"><input name="note"><input name="vegan" type="checkbox">';
const showing = (errors: string, code = "if (!form.valid) return ERROR;"): Case => ({
  run: `const form = await request.readForm(${schema}); ${code} return OK;`,
  route: "[/self]",
  view: `<form method="post">${fields}${errors}</form>`,
  isWhole: true,
});
const both = '<%= form.error("name") %><%= form.errors.age?.[0] %>';
const finds = ["unshown-error"];

export const cases: Record<string, Case> = {
  "each field that can fail": showing(both),
  "a field that is forgotten": {
    ...showing('<%= form.error("name") %>'),
    finds,
    says: 'When "age" is invalid',
  },
  "no error at all": { ...showing(""), finds, says: "When this form is invalid" },
  "a list of all errors": showing('<%= Object.values(form.errors).flat().join(" ") %>'),
  "only the name of the first field that is wrong": {
    ...showing('<%= form.error("name") %><%= Object.keys(form.errors)[0] === "age" %>'),
    finds,
  },
  "a partial for each": {
    ...showing(
      '<% for (const name of ["name", "age"]) { %><%- include("Self/fault", { name }) %><% } %>',
    ),
    partials: { fault: "<%= form.error(name) %>" },
  },
  "a message in their place": showing(
    "<%= message %>",
    'if (form.submitted && !form.valid) request.setMessage("Try again");',
  ),
  "an error of the whole form": {
    ...showing(both, 'if (form.valid) form.addError("", "Sold out");'),
    finds,
    says: 'form.error("")',
  },
};
