import type { Case } from "../cases";

/** The case's command runs this many, each inside the one before. The last saves a variable. */
const chain = (length: number): Case => ({
  above: Array.from({ length }, (_, index) => {
    const work =
      index === length - 1
        ? 'request.saveVar("x", 1); return OK;'
        : `return new Link${index + 1}().execute(request);`;
    return `class Link${index} extends Command { async doExecute(request: RequestHelper): Promise<Status> { ${work} } }`;
  }).join("\n"),
  run: "return new Link0().execute(request);",
  view: "<%= x %>",
});

export const cases: Record<string, Case> = {
  "requireForm in a guard": {
    members:
      "static guards = [async (request: RequestHelper) => Boolean(await request.requireForm(z.object({})))];",
    finds: ["failing-call"],
  },
  "requireForm in the command": { run: "await request.requireForm(z.object({})); return OK;" },
  "a script that a request runs": {
    above: 'class Script extends Command { static methods = ["CLI"]; doExecute() { return OK; } }',
    run: "return new Script().execute(request);",
    finds: ["failing-call"],
    says: "is a script",
  },
  "commands that nest as deep as the server allows": chain(31),
  "commands that nest deeper": { ...chain(32), finds: ["failing-call"], view: "" },
};
