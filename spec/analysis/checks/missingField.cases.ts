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
};
