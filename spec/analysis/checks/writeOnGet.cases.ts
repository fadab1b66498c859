import type { Case } from "../cases";
import { finds, imports, posts } from "../storeCases";

export const usesStore = true;
const anyMethod = { members: "" };
const files = { ...anyMethod, above: 'import fs from "node:fs/promises";' };
const upkeep = (name: string) =>
  `if (!(await db.selectFrom("authors").select("id").executeTakeFirst())) await db.insertInto("authors").values({ name: ${name} }).execute()`;
const paid = `${imports} export class SelfSuccess extends Command { async doExecute(request: RequestHelper) { await request.getService(Store).forget(1); return OK; } }`;

export const cases: Record<string, Case> = {
  "a delete through a service": finds("write-on-get")(
    'await store.forget(request.getInt("id") ?? 0)',
    "writes to authors",
    anyMethod,
  ),
  "a write before the form is looked at": finds("write-on-get")(
    'const form = await request.readForm(z.object({})); await db.updateTable("books").set({ title: p }).execute(); if (!form.valid) return ERROR',
    "writes to books",
    anyMethod,
  ),
  "a valid form": posts(
    "await request.requireForm(z.object({})); await store.forget(1)",
    anyMethod,
  ),
  "a test of the method": posts(
    'if (request.getMethod() === "POST") await store.forget(1)',
    anyMethod,
  ),
  "a counter and a log": posts(
    'await sql`update books set views = views + 1 where id = ${p}`.execute(db); await db.insertInto("visitLog").values({ path: p }).execute()',
    anyMethod,
  ),
  "a link with a token": posts('if (request.getParam("token")) await store.forget(1)', anyMethod),
  "a page that makes its default row": posts(upkeep('"Nobody"'), anyMethod),
  "such a row for the visitor in the session": posts(
    `const session = await request.getSession(); ${upkeep('session.get("me")')}; session.set("me", "Ann")`,
    anyMethod,
  ),
  "such a row with the visitor's text": finds("write-on-get")(
    upkeep("p"),
    "writes to authors",
    anyMethod,
  ),
  "a file that is removed": finds("write-on-get")(
    "await fs.rm(`data/${Number(p)}`)",
    "the disk",
    files,
  ),
  "a file that is made and removed": posts(
    'const file = `data/${Number(p)}`; await fs.writeFile(file, ""); await fs.rm(file)',
    { ...files, unserved: "It would write outside its folder." },
  ),
  "the return from another site": { siblings: { Success: paid } },
  "such a command that a page links to": {
    siblings: { Success: paid },
    view: '<a href="/?cmd=SelfSuccess">Pay</a>',
    finds: ["write-on-get"],
  },
};
