import type { Case } from "../cases";

const above = `async function mayEdit(id = 1) { return id > 1; } async function findUser() { return { id: 1, admin: false }; }
class Policy { async allows() { return false; } get ready() { return mayEdit(); } } function policyOf(given) { return given; }`;
const warns = (run: string, more: Case = {}): Case => ({
  above,
  run,
  finds: ["missing-await"],
  severity: "warning",
  ...more,
});
const guarded = (guard: string) => warns("return OK;", { members: `static guards = [${guard}];` });

export const either: Record<string, Case> = {
  "a promise in parentheses": warns("if (!(mayEdit())) return 403; return OK;"),
  "a promise given to Boolean": guarded("() => Boolean(findUser())"),
  "a promise that is negated twice": guarded("() => !!findUser()"),
  "a promise compared with null": guarded("async () => findUser() != null"),
  "a promise that is assigned later": warns("let may; may = mayEdit(); return may ? OK : 403;"),
  "a promise that a plain function hands on": warns(
    "const may = () => mayEdit(); if (!may()) return 403; return OK;",
  ),
  "a promise from a getter": warns("if (!new Policy().ready) return 403; return OK;"),
  "a promise from a method of an untyped value": warns(
    "if (!policyOf(new Policy()).allows()) return 403; return OK;",
  ),
  "a promise that a helper tests": warns(
    "function demand(may) { if (!may) throw new Error(); } demand(mayEdit()); return OK;",
  ),
  "a promise in an object": warns(
    "const rights = { edit: mayEdit() }; if (!rights.edit) return 403; return OK;",
  ),
  "a promise from a base class": warns("if (!this.isOwner()) return 403; return OK;", {
    above: "class Base extends Command { async isOwner() { return false; } }",
    base: "Base",
  }),
  "a promise as the test of a do": warns("do { break; } while (mayEdit()); return OK;"),
  "an await that covers only the first operand": warns(
    "if (await mayEdit(2) && mayEdit()) return OK; return 403;",
  ),
  "an await before the negation": warns("if (await !mayEdit()) return 403; return OK;"),
  "a plain callback of some that gives a promise": warns(
    "return [1, 2].some((id) => mayEdit(id)) ? OK : 403;",
  ),
  "an async function that filter is given by name": warns(
    'request.saveVar("ids", [1, 2].filter(mayEdit)); return OK;',
  ),
  "a list of promises for json()": warns(
    'if (request.getParam("p")) return 404; request.saveVar("all", request.getParamList("id").map(async (id) => id)); return OK;',
    { on: ['json("all")', "$, 404"] },
  ),
  "a promise deep in a variable for json()": warns(
    'if (request.getParam("p")) return 404; request.saveVar("meta", { page: { by: findUser() } }); return OK;',
    { on: ['json("meta")', "$, 404"] },
  ),
  "a promise that a helper saves for json()": warns(
    'if (request.getParam("p")) return 404; const save = (all) => { for (const [name, value] of Object.entries(all)) request.saveVar(name, value); }; save({ meta: findUser() }); return OK;',
    { on: ['json("meta")', "$, 404"] },
  ),
  "a promise in the address of redirectTo": warns(
    'if (request.getParam("p")) return 404; request.saveVar("to", "/?cmd=Self&p=" + findUser()); return OK;',
    { on: ['redirectTo((r) => r.getVar("to"))', "$, 404"] },
  ),
  "a promise given to url()": {
    above,
    run: 'request.saveVar("to", request.url("Self", { id: findUser() })); return OK;',
    finds: ["missing-await"],
  },
  "promises that are waited for in other ways": {
    above,
    members:
      "static guards = [() => findUser().then((user) => Boolean(user)), async () => mayEdit(2)];",
    run: `const [user, may] = await Promise.all([findUser(), mayEdit(2)]); if (!user || !may) return 403;
      const all = await Promise.all([1, 2].map(mayEdit)); for await (const one of [mayEdit(2)]) if (!one) return 403;
      const pending = { user: findUser() }; if (!(await pending.user)) return 403;
      const saved = await (request.getParam("p") ? findUser() : null); request.saveVar("n", saved ? all.filter(Boolean).length : 0);
      return findUser().catch(() => null).then((found) => (found ? OK : 403));`,
  },
  "a promise that is kept for the next call": {
    above: `${above} function once(load) { let kept; return () => { if (!kept) kept = load(); return kept; }; }`,
    members:
      "user() { this.loading ??= findUser(); if (!this.other) this.other = findUser(); return this.loading; }",
    run: "const get = once(findUser); await get(); await get(); await this.user(); await this.user(); return OK;",
  },
};

export const untyped: Record<string, Case> = {
  "a promise that is taken apart": warns("const { admin } = findUser(); return admin ? OK : 403;"),
  "a property of a promise": guarded("() => findUser().admin !== false"),
  "a property that is read before the await": warns("return (await findUser().admin) ? OK : 403;"),
};
