import type { Case } from "../cases";

const p = 'request.getParam("p")';
const above = `async function mayEdit(id: number) { return id > 0; } async function newId() { return 7; }
async function findUser(): Promise<{ id: number } | undefined> { return { id: 1 }; }`;
const warns = (run: string): Case => ({
  above,
  run,
  finds: ["missing-await"],
  severity: "warning",
});

export const cases: Record<string, Case> = {
  "a negated call": warns("if (!mayEdit(1)) return 403; return OK;"),
  "a variable that holds the promise": warns("const may = mayEdit(1); return may ? OK : 403;"),
  "the right side of &&": warns(`if (${p} && mayEdit(1)) return OK; return 403;`),
  "a guard's comparison": {
    ...warns("return OK;"),
    members: "static guards = [() => findUser() !== undefined];",
  },
  "a test in a helper of a helper": {
    ...warns("return allowed() ? OK : 403;"),
    above: `${above} function allowed() { return check(); } function check() { if (mayEdit(1)) return true; return false; }`,
  },
  "a text": warns("request.setMessage(`${mayEdit(1)}`); return OK;"),
  "an async callback of filter": warns(
    'request.saveVar("ids", [1, 2].filter(async (id) => await mayEdit(id))); return OK;',
  ),
  "an async callback of forEach": warns(
    '[1, 2].forEach(async (id) => { request.saveVar("may", await mayEdit(id)); }); return OK;',
  ),
  "a command that is not waited for": {
    ...warns("new Inner().execute(request); return OK;"),
    above: "class Inner extends Command { doExecute() { return OK; } }",
  },
  "a variable for json()": {
    ...warns('request.saveVar("meta", findUser()); return OK;'),
    on: ['json("meta")', "$, 404"],
    run: `if (${p}) return 404; request.saveVar("meta", findUser()); return OK;`,
  },
  "a variable for a redirect's route": {
    above,
    route: "[/self/:id]parameters = int id",
    run: `if (${p}) return ERROR; request.saveVar("id", newId()); return OK;`,
    on: ["$", 'redirect("Self"), 200'],
    finds: ["missing-await"],
    severity: "error",
  },
  "promises that are awaited, returned or kept": {
    above: `${above} let cached: Promise<number> | undefined;`,
    members: "static guards = [() => mayEdit(1)];",
    run: "if (!cached) cached = newId(); const later = findUser(); if (!(await mayEdit(1)) || (await later) === undefined) return 403; void mayEdit(2); return OK;",
  },
  "one side of a ternary": warns(
    `const may = ${p} ? mayEdit(1) : await mayEdit(2); return may ? OK : 403;`,
  ),
  "a value that is awaited after its test": {
    above,
    run: `const may = ${p} ? mayEdit(1) : ${p} !== "a"; return may && (await may) ? OK : 403;`,
  },
  "a property behind a cast": warns("return (findUser() as any).id !== 1 ? OK : 403;"),
  "a constant that is cast": warns(
    "const user = findUser() as unknown as { id: number }; return user ? OK : 403;",
  ),
  "a cast of what was awaited": { above, run: "return ((await findUser()) as any).id ? OK : 403;" },
};
