import type { Case } from "../cases";

const run =
  "const form = await request.readForm(z.object({ photo: z.file() })); return form.valid ? OK : ERROR;";

export const cases: Record<string, Case> = {
  "a file input": {
    run,
    view: '<form method="post"><input type="file" name="photo"></form>',
    finds: ["missing-enctype"],
  },
  "one in a multipart form": {
    run,
    view: '<form method="post" enctype="multipart/form-data"><input type="file" name="photo"></form>',
  },
};
