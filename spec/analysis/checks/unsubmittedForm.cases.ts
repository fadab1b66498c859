import type { Case } from "../cases";

const schema = "z.object({ title: z.string() })";
const above = `class Inner extends Command { async doExecute(request: RequestHelper) { await request.readForm(${schema}); return OK; } }`;

export const cases: Record<string, Case> = {
  "a form in a command that only another runs": {
    above,
    run: "return new Inner().execute(request);",
    view: '<form method="post"><input name="title"></form>',
    finds: ["unchecked", "unsubmitted-form"],
  },
  "a form in a helper function": {
    above: `const read = (request: RequestHelper) => request.readForm(${schema});`,
    run: "await read(request); return OK;",
    view: '<form method="post"><input name="title"></form>',
  },
  "a form that is read after another command has thrown": {
    above: `class Failing extends Command { doExecute(): never { throw new Error("No"); } }`,
    run: `try { await new Failing().execute(request); } catch { /* The page does without it. */ }
      await request.readForm(${schema}); return OK;`,
    view: '<form method="post"><input name="title"></form>',
  },
  "a form that is shown inside a page, and sent to its own command": {
    siblings: { Inner: above.replace("class Inner", "export class SelfInner") },
    above: 'import { SelfInner } from "./SelfInner";',
    run: "return new SelfInner().execute(request);",
    view: '<form method="post" action="/?cmd=SelfInner"><input name="title"></form>',
    on: ['$); add("SelfInner", "Self"'],
  },
};
