import { testCases, type Case } from "./cases";

const view = "<%= x %>";
const unsaved = ["unsaved-variable"];
const save = 'request.saveVar("x", 1);';
const p = 'request.getParam("p")';
const own = (...statuses: string[]) => statuses.map((status) => `$, ${status}`);

/** Each is valid as TypeScript and as JavaScript. */
const either: Record<string, Case> = {
  "saved on the only path": { run: `${save} return OK;`, view },
  "an early return before the save": {
    run: `if (${p}) return ERROR; ${save} return OK;`,
    view,
    finds: unsaved,
  },
  "an early return to another target": {
    run: `if (${p}) return ERROR; ${save} return OK;`,
    view,
    on: ["$", 'redirect("Case0"), 500'],
  },
  "saved in both branches": { run: `if (${p}) { ${save} } else { ${save} } return OK;`, view },
  "saved after &&": { run: `${p} && request.saveVar("x", 1); return OK;`, view, finds: unsaved },
  "one flag for the save and the status": {
    run: `const on = ${p} === "1"; if (on) ${save} return on ? OK : Command.CMD_NOT_FOUND;`,
    view,
  },
  "the same parameter asked for twice": {
    run: `if (${p}) ${save} return ${p} ? OK : Command.CMD_NOT_FOUND;`,
    view,
  },
  "a switch that falls through": {
    run: `switch (${p}) { case "a": case "b": request.setMessage("b"); default: ${save} } return OK;`,
    view,
  },
  "a switch without a default": {
    run: `switch (${p}) { case "a": ${save} break; } return OK;`,
    view,
    finds: unsaved,
  },
  "saved in try, shown after catch": {
    run: `try { request.saveVar("x", JSON.parse(${p} + "")); } catch { return ERROR; } return OK;`,
    view: "<%= x + 1 %>",
    finds: unsaved,
  },
  "saved before what can throw": {
    run: `try { ${save} await fetch("/"); } catch { return ERROR; } return OK;`,
    view,
  },
  "saved in finally": {
    run: `try { if (${p}) return ERROR; return OK; } finally { ${save} }`,
    view,
  },
  "saved in a loop that may not turn": {
    run: `for (const one of request.getParamList("p")) { ${save} } return OK;`,
    view,
    finds: unsaved,
  },
  "saved in a callback that may not run": {
    run: `request.getParamList("p").forEach(() => { ${save} }); return OK;`,
    view,
    finds: unsaved,
  },
  "saved by names from a list": {
    run: `for (const name of ["w", "x"]) request.saveVar(name, 1); return OK;`,
    view,
  },
  "saved from an object's entries": {
    run: `Object.entries({ w: 1, x: 2 }).forEach(([k, v]) => request.saveVar(k, v)); return OK;`,
    view: "<%= x %><%= y %>",
    finds: unsaved,
  },
  ...Object.fromEntries(
    Object.entries({
      "for…of": "for (const k of names) request.saveVar(k, 1);",
      forEach: "names.forEach((k) => request.saveVar(k, 1));",
      "a counter": "for (let i = 0; i < names.length; i++) request.saveVar(names[i], 1);",
    }).map(([loop, code]) => [
      `saved under computed names, by ${loop}`,
      {
        run: `const names = request.getParamList("p"); ${code} return OK;`,
        view,
        finds: ["unchecked", "unchecked"],
      },
    ]),
  ),
  "entries of several types": {
    run: `for (const [k, v] of Object.entries({ n: 1, list: [1], row: { id: 1 } })) request.saveVar(k, v); return OK;`,
    view: "<%= n.toFixed() %><%= list.length %><%= row.id %><%= n.length %>",
    finds: ["view-type"],
  },
  "keys of several types": {
    run: `const all = { n: 1, row: { id: 1 } }; for (const k of ["n", "row"]) request.saveVar(k, all[k]); return OK;`,
    view: "<%= n %><%= row.id %>",
  },
  "saved under a constant's name": {
    above: 'const KEYS = Object.freeze({ x: "x" });',
    run: "request.saveVar(KEYS.x, 1); return OK;",
    view,
  },
  "saved under a computed name": {
    run: `request.saveVar(${p} + "", 1); return OK;`,
    view,
    finds: ["unchecked", "unchecked"],
  },
  "saved by a closure": {
    run: `const keep = (n = "x") => request.saveVar(n, 1); keep(); return OK;`,
    view,
  },
  "saved in Promise.all": {
    run: `await Promise.all([Promise.resolve(1).then((n) => request.saveVar("x", n))]); return OK;`,
    view,
  },
  "saved through a field": {
    members: "r; keep() { this.r.saveVar('x', 1); }",
    run: "this.r = request; this.keep(); return OK;",
    view,
  },
  "saved by a helper object": {
    above:
      "class Presenter { r; constructor(r) { this.r = r; } show() { this.r.saveVar('x', 1); return OK; } }",
    run: "return new Presenter(request).show();",
    view: "<%= x %><%= y %>",
    finds: unsaved,
  },
  "saved by super": {
    above: `class Base extends Command { async doExecute(request) { ${save} return OK; } }`,
    base: "Base",
    run: "return super.doExecute(request);",
    view,
  },
  "saved by a mixin": {
    above: "const Keeping = (Base) => class extends Base { keep(r) { r.saveVar('x', 1); } };",
    base: "Keeping(Command)",
    run: "this.keep(request); return OK;",
    view: "<%= x %><%= y %>",
    finds: unsaved,
  },
  "saved by an inner command that succeeded": {
    above: `class Inner extends Command { doExecute(request) { if (${p}) return ERROR; ${save} return OK; } }`,
    run: "return (await new Inner().execute(request)) === OK ? OK : Command.CMD_NOT_FOUND;",
    view,
  },
  "an inner command's status is ignored": {
    above: `class Inner extends Command { doExecute(request) { if (${p}) return ERROR; ${save} return OK; } }`,
    run: "await new Inner().execute(request); return OK;",
    view,
    finds: unsaved,
  },
  "inner commands from a list": {
    above: `class A extends Command { doExecute(request) { ${save} return OK; } }`,
    run: "for (const Part of [A]) await new Part().execute(request); return OK;",
    view,
  },
  "saved by a guard": { members: `static guards = [(request) => { ${save} return true; }];`, view },
  "handed to a package": {
    run: "Reflect.apply(String, null, []); structuredClone(request); return OK;",
    view,
    finds: ["unchecked"],
  },
  "many optional variables": {
    run:
      [..."abcdefghijkl"]
        .map((n) => `if (request.getParam("${n}")) request.saveVar("${n}", 1);`)
        .join("") + `${save} return OK;`,
    view: "<%= x %><%= locals.a %><%= h %>",
    finds: unsaved,
  },
  "a row with many defaults and flags": {
    above: `const toRow = (r) => ({ ${[..."abcdefgh"].map((n) => `${n}: r.${n} ?? "none", is${n}: r.${n} === 1`)} });`,
    run: `const row = toRow(JSON.parse("")); const a = ${p}, b = request.getInt("b"); request.saveVar("x", row);
      if (a && !b) return "first"; return b ? "second" : OK;`,
    on: own('"first"', '"second"', "200"),
  },
  "more paths than can be kept": {
    run:
      [..."abcdefghijkl"].map((n) => `const ${n} = request.getParam("${n}") ? 1 : 2;`).join("") +
      "console.log(a, b, c, d, e, f, g, h, i, j, k, l); return OK;",
    view,
    finds: ["unchecked", "unsaved-variable"],
  },
  "many choices that are soon over": {
    run:
      [..."abcdefghijkl"]
        .map((n) => `const ${n} = request.getParam("${n}") ? 1 : 2; request.saveVar("${n}", ${n});`)
        .join("") + "return OK;",
    view: "<%= a + l %>",
  },
  "a helper with many branches": {
    above: `function tidy(s) { let out = ""; ${[..."abcdefghijkl"].map((n) => `if (s.${n}) out += "${n}" + s;`).join("")} return out; }`,
    run: `request.saveVar("x", tidy(${p}) + tidy(1)); return OK;`,
    view,
  },
  "a list that a helper fills": {
    above:
      'function check(n) { const found = { faults: [] }; if (!n) found.faults.push("n"); return found; }',
    run: `const { faults } = check(${p}); if (faults.length > 0) return "faulty"; ${save} return OK;`,
    on: ["$", 'json(), "faulty"'],
    view,
  },
  "a reserved name among others": {
    run: 'for (const name of ["form", "x"]) request.saveVar(name, 1); return OK;',
    finds: ["reserved-name"],
  },
  "asking for what nothing saves": {
    run: 'request.getVar("nowhere"); return OK;',
    finds: ["never-saved"],
  },
  "asking for what another command saves": { run: 'request.getVar("x"); return OK;' },
  "asking for what a package may have saved": {
    run: 'structuredClone(request); request.getVar("nowhere"); return OK;',
    finds: ["unchecked"],
  },
  "a reserved name": { run: 'request.saveVar("message", 1); return OK;', finds: ["reserved-name"] },

  "a status in a ternary": {
    run: `return ${p} ? OK : ERROR;`,
    on: own("200"),
    finds: ["unhandled-status"],
  },
  "a status from a table": {
    above: 'const table = { a: "first", b: "second" };',
    run: `return table[${p}] ?? OK;`,
    on: own('"first"', "200"),
    finds: ["unhandled-status"],
  },
  "handlers in a table": {
    above: 'const table = { a: () => "first", b: () => "second" };',
    run: `const handler = table[${p}]; return handler ? handler() : OK;`,
    on: own('"first"', '"second"', "200"),
  },
  "a status in a result object": {
    members: `async work(n) { return n ? { status: "first" } : { status: "second" }; }`,
    run: `const { status } = await this.work(${p}); return status;`,
    on: own('"first"', '"third"'),
    finds: ["unhandled-status", "unused-condition"],
  },
  "a status set in a loop": {
    run: `let seen = false; for (const one of request.getParamList("p")) { if (seen) return "twice"; seen = true; } return OK;`,
    on: own('"twice"', "200"),
  },
  "a status after a list was filled": {
    run: `const faults = []; if (faults.length) return ERROR; if (${p}) faults.push(1); if (faults.length > 0) return "faulty"; return OK;`,
    on: ["$", '$, "faulty"'],
  },
  "a status that depends on shared state": {
    above:
      "let open = true; const shop = { busy: false }; function close() { open = false; shop.busy = true; }",
    run: 'return !open ? "closed" : shop.busy ? "busy" : OK;',
    on: own('"closed"', '"busy"', "200"),
  },
  "a status after a spread into a list": {
    run: 'const faults = []; faults.push(...request.getParamList("p")); return faults.length ? "faulty" : OK;',
    on: own('"faulty"', "200"),
  },
  "a status that a listener may set": {
    run: 'let late = false; request.signal.addEventListener("abort", () => { late = true; }); return late ? "late" : OK;',
    on: own('"late"', "200"),
  },
  "a status after shared state has changed": {
    above: "const shop = { stock: 5 };",
    run: 'if (shop.stock === 0) return "none"; shop.stock--; return shop.stock === 0 ? "last" : OK;',
    on: own('"none"', '"last"', "200"),
  },
  "a status from a static": {
    members: 'static FULL = "full";',
    run: "return Self.FULL;",
    on: own('"full"'),
  },
  "a status from a rejected promise": {
    run: 'return fetch("/").then(() => OK).catch(() => "down");',
    on: own("200"),
    finds: ["unhandled-status"],
  },
  "a status from a caught throw": {
    members: "check(n) { if (!n) throw new RangeError(); }",
    run: `try { this.check(${p}); } catch (e) { if (e instanceof RangeError) return "bad"; throw e; } return OK;`,
    on: own('"bad"', "200"),
  },
  "an own status at a backstop": { run: 'return "sold-out";', finds: ["backstop-status"] },
  "a computed status": { run: `return ${p} + "";`, on: ["$", '$, "any"'], finds: ["unchecked"] },
  "a refusal needs no condition": {
    run: `return ${p} ? Command.CMD_FORBIDDEN : OK;`,
    on: own("200"),
  },
  "a guard's status at any depth": {
    above: `class Inner extends Command { static guards = [(request) => ${p} ? true : "locked"]; doExecute() { return OK; } }`,
    run: "await new Inner().execute(request); return OK;",
    on: own('"locked"', "200"),
  },
  "no return": { run: `if (${p}) return OK;`, finds: ["bad-status"] },
  "a misspelt constant": { run: `return ${p} ? OK : Command.CMD_SUCESS;`, finds: ["bad-status"] },
  "JSON of a variable that nobody saves": {
    run: `${save} return OK;`,
    on: ['json("x", "y")', "$, 404"],
    finds: ["unsaved-variable", "unused-condition"],
  },
};

describe("commands in JavaScript", () => testCases("js", either));

describe("commands in TypeScript", () => {
  testCases("ts", {
    ...either,
    "an exhaustive switch": {
      above: 'declare function kind(): "a" | "b";',
      run: `switch (kind()) { case "a": ${save} return OK; case "b": ${save} return ERROR; }`,
      view,
    },
    "a status by its type": {
      above: 'declare function buy(): Promise<"ok" | "full" | "late">;',
      run: 'const result = await buy(); if (result !== "ok") return result; return OK;',
      on: own('"full"', "200"),
      finds: ["unhandled-status"],
    },
    "a discriminated result": {
      above: 'declare function buy(): { ok: true; n: number } | { ok: false; why: "full" };',
      run: 'const r = buy(); if (!r.ok) return r.why; request.saveVar("x", r.n); return OK;',
      on: ["$", 'redirect("Case0"), "full"'],
      view: "<%= x.toFixed() %>",
    },
    "a status from a transaction": {
      above:
        "declare const db: { transaction(): { execute<T>(run: () => Promise<T>): Promise<T> } };",
      run: `return db.transaction().execute(async (): Promise<Status> => { ${save} return "done"; });`,
      on: own('"done"'),
      view,
    },
    "a parameter property": {
      above:
        "class Presenter { constructor(private readonly r: RequestHelper) {} show() { this.r.saveVar('x', 1); } }",
      run: "new Presenter(request).show(); return OK;",
      view: "<%= x.tofixed() %>",
      finds: ["view-type"],
    },
  });
});
