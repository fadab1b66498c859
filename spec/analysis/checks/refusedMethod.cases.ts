import type { Case } from "../cases";

const above =
  'class Remove extends Command { static methods = ["POST"]; doExecute() { return OK; } }';

export const cases: Record<string, Case> = {
  "a link to a command that runs a POST-only one": {
    above,
    run: "return new Remove().execute(request);",
    view: '<a href="?cmd=Self">',
    on: ["$"],
    finds: ["refused-method"],
    says: "runs Remove",
  },
  "a form to that command": {
    above,
    run: "return new Remove().execute(request);",
    view: '<form method="post"></form>',
  },
  "a link to one that runs it only for a POST": {
    above,
    run: 'return request.getMethod() === "POST" ? new Remove().execute(request) : OK;',
    view: '<a href="?cmd=Self">',
  },
  "a link to one that runs it only for a valid form": {
    above,
    run: "const form = await request.readForm(z.object({})); return form.valid ? new Remove().execute(request) : OK;",
    view: '<a href="?cmd=Self">',
  },
};
