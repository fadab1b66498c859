import type { Case } from "../cases";

const reading = (fields: string) =>
  `const form = await request.readForm(z.object({ ${fields} })); return form.valid ? OK : ERROR;`;
const post = (inputs: string) => `<form method="post">${inputs}</form>`;
const state = reading('state: z.enum(["open", "closed"])');
const sorting = (rest: string) =>
  `await request.readQuery(z.object({ sort: z.enum(["title", "created"])${rest} })); return OK;`;

export const cases: Record<string, Case> = {
  "a misspelt option": {
    run: state,
    view: post('<select name="state"><option value="open"><option value="close"></select>'),
    finds: ["field-value"],
    severity: "error",
    says: 'Did you mean "closed"?',
  },
  "an option that sends its text": {
    run: state,
    view: post('<select name="state"><optgroup><option>open<option> Closed </select>'),
    finds: ["field-value"],
  },
  "radio buttons from a list": {
    run: state,
    view: post(
      '<% for (const one of ["open", "clossed"]) { %><input type="radio" name="state" value="<%= one %>"><% } %>',
    ),
    finds: ["field-value"],
  },
  "an option that asks for a choice": {
    run: state,
    view: post('<select name="state"><option value="none">Choose<option>open</select>'),
    finds: ["field-value"],
    severity: "warning",
  },
  "options that are right, blank or disabled": {
    run: state,
    view: post(
      '<select name="state"><option value=""><option disabled>Choose<option>open<option value="closed"></select>',
    ),
  },
  "numbers, which are shaped first": {
    run: reading("size: z.literal([1, 2])"),
    view: post('<select name="size"><option>1<option value="2.0"><option>3</select>'),
    finds: ["field-value"],
    says: '"3"',
  },
  "the boxes of a list": {
    run: reading('tags: z.array(z.enum(["red", "blue"]))'),
    view: post(
      '<input type="checkbox" name="tags[]" value="red"><input type="checkbox" name="tags[]" value="bleu">',
    ),
    finds: ["field-value"],
  },
  "a link to sort by": {
    route: "[/self]",
    run: sorting(".optional()"),
    view: '<a href="?sort=title"></a><a href="?sort=date"></a>',
    finds: ["field-value"],
    severity: "warning",
  },
  "a url() to sort by, with a fallback": {
    run: sorting('.catch("title")'),
    view: '<a href="<%= url("Self", { sort: "craeted" }) %>"></a>',
    finds: ["field-value"],
  },
  "a url() with a computed value": {
    run: sorting(".optional()"),
    view: '<a href="<%= url("Self", { sort: message }) %>"></a>',
  },
};
