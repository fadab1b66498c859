import type { Case } from "../cases";
import { imports, posts } from "../storeCases";

export const usesStore = true;
const guards = `const user = provide(async (request) => request.getHeader("x-user") ?? "guest");
const admin = async (request: RequestHelper) => (await user.get(request)) !== "guest";`;

/** `Self` deletes from a table, which `SelfEdit` updates for admins only. */
function deletes(table: string, own: string, says?: string, before = ""): Case {
  const edit = `request.getService(Store).db.updateTable("${table}").set({ rank: 1 }).execute()`;
  return posts(`${before}await db.deleteFrom("${table}").where("id", "=", p).execute()`, {
    above: guards,
    members: `static methods = ["POST"]; static guards = [${own}];`,
    siblings: {
      Edit: `${imports} ${guards} export class SelfEdit extends Command { static methods = ["POST"]; static guards = [user, admin]; async doExecute(request: RequestHelper) { await ${edit}; return OK; } }`,
    },
    ...(says && { finds: ["missing-guard"], says }),
  });
}

const writer = (name: string, own: string): string =>
  `${imports} const ${own || "unused"} = () => true; export class Self${name} extends Command { static methods = ["POST"]; static guards = [${own}]; async doExecute(request: RequestHelper) { await request.getService(Store).db.updateTable("grants").set({ rank: 1 }).execute(); return OK; } }`;

/** Each function calls the next twice. */
const endless = Array.from(
  { length: 16 },
  (_, n) =>
    `function step${n}(request: RequestHelper) { ${(n < 15 ? `step${n + 1}(request);` : "request.getUrl();").repeat(2)} }`,
).join(" ");

const child = (test: string): Case =>
  posts(
    `const book = await chosen.get(request), order = await db.selectFrom("orders").selectAll().where("id", "=", request.requireInt("order")).executeTakeFirst(); if (${test}) return 404`,
    {
      above:
        'const chosen = provide((request) => request.getService(Store).db.selectFrom("books").selectAll().where("id", "=", request.requireInt("id")).executeTakeFirst());',
      members: "static guards = [anyone, chosen];",
      route: "[/self/:id/:order]\nparameters = int id, int order",
    },
  );

export const cases: Record<string, Case> = {
  "writers that disagree, and a guarded page that leads here": {
    above: "const owner = () => true;",
    members: "static guards = [owner];",
    view: '<form method="post" action="<%= url("SelfOpen") %>"><button>Go</button></form>',
    siblings: { Open: writer("Open", ""), A: writer("A", "clerk"), B: writer("B", "judge") },
    finds: ["missing-guard"],
    says: "without the guard owner",
  },
  "no guard": deletes("files", "", "writes files without the guard user and admin"),
  "a lesser guard": deletes("tags", "user", "without the guard admin"),
  "the same guards": deletes("teams", "user, admin"),
  anyone: deletes("plans", "anyone"),
  "a test of its own": deletes(
    "cards",
    "",
    undefined,
    'if (!request.getCookie("member")) return 403; ',
  ),
  "a guarded writer whose walk gives up": {
    ...posts('await db.deleteFrom("drafts").where("id", "=", p).execute()'),
    siblings: {
      Edit: `${imports} ${guards} ${endless} export class SelfEdit extends Command { static methods = ["POST"]; static guards = [admin]; async doExecute(request: RequestHelper) { await request.getService(Store).db.deleteFrom("drafts").execute(); step0(request); return OK; } }`,
    },
    finds: ["missing-guard", "unchecked"],
    says: "without the guard admin",
  },
  "a child row of any parent": {
    ...child("!order"),
    finds: ["missing-guard"],
    says: "any row of orders",
  },
  "a child row whose parent is tested": child("order?.bookId !== book.id"),
};
