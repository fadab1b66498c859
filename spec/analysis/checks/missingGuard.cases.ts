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

export const cases: Record<string, Case> = {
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
};
