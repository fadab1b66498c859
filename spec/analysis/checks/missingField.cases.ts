import type { Case } from "../cases";

const reading = (fields: string) =>
  `const form = await request.readForm(z.object({ ${fields} })); return form.valid ? OK : ERROR;`;
const post = (inputs: string) => `<form method="post">${inputs}</form>`;
const run = reading("token: z.string()");

export const cases: Record<string, Case> = {
  "a required field": { run, view: post(""), finds: ["missing-field"], severity: "error" },
  "one that is there": { run, view: post('<input name="token">') },
  "one that the page's script adds": {
    run,
    view: post("") + '<script>input.name = "token"</script>',
    finds: ["unchecked"],
  },
  "one that only a comment of the script names": {
    run,
    view: post("") + '<script>// "token"</script>',
    finds: ["missing-field"],
  },
  "a button without the name that the others have": {
    run: reading('to: z.enum(["in", "out"])'),
    view: post(
      '<% if (message) { %><button name="to" value="in">In</button><% } else { %><button value="out">Out</button><% } %>',
    ),
    finds: ["missing-field"],
    says: 'Add name="to"',
  },
  "a plain button beside one for an optional field": {
    run: reading('to: z.literal("preview").optional()'),
    view: post('<button name="to" value="preview">Preview</button><button>Save</button>'),
  },
  "an input without the name of an optional field": {
    run: reading("token: z.string(), note: z.string().optional()"),
    view: post('<input name="token"><textarea id="note"></textarea>'),
    finds: ["missing-field"],
    severity: "warning",
  },
  "an input without a name, where nothing is missing": {
    run,
    view: post('<input name="token"><input type="checkbox" required>'),
  },
};
