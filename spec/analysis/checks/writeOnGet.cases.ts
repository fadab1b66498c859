import type { Case } from "../cases";
import { finds, posts } from "../storeCases";

export const usesStore = true;
const anyMethod = { members: "" };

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
};
