import type { Case } from "../cases";

const above = `type Role = "admin" | "customer";
class User { id = 1; name = "Ann"; role = "admin" as Role; seen = null as Date | null; left = null as Date | null; isStaff() { return true; } }`;
const run = `request.saveVar("me", new User()); request.saveVar("mode", "edit");
  request.saveVar("money", (cents: number) => cents.toFixed(2)); request.saveVar("label", (role: Role) => role); return OK;`;
const right = (view: string): Case => ({ above, run, view });
const warns = (view: string): Case => ({
  ...right(view),
  finds: ["view-type"],
  severity: "warning",
});
const fails = (view: string): Case => ({ ...warns(view), severity: "error" });

export const cases: Record<string, Case> = {
  "a helper that makes sure of one of two values, and then tests both": {
    above: `function pick(id?: number, name?: string) {
      if (!id && !name) throw new Error("Neither is given");
      if (id) return { title: "By id" };
      if (name) return { title: "By name" };
    }`,
    run: 'request.saveVar("x", pick(request.getInt("id"), String(process.pid))); return OK;',
    view: "<%= x.title %>",
  },
  "a comparison with a value outside a union": {
    ...warns('<% if (me.role !== "custommer") { %>staff<% } %>'),
    says: 'Did you mean "customer"?',
  },
  "such a case of a switch": warns('<% switch (me.role) { case "admn": break; } %>'),
  "a strict comparison of a number with text": warns('<%= me.id === "1" %>'),
  "comparisons that can hold": right(
    '<%= me.role === "admin" %><%= me.id == "1" %><%= mode === "new" %><% let on = false; [1].forEach(() => { on = true }) %><%= on === true %>',
  ),
  "a helper that is given text for a number": fails("<%= money(me.name) %>"),
  "a helper that is given an object": fails("<%= money(me) %>"),
  "a helper that is given a value outside its union": warns('<%= label("custommer") %>'),
  "helpers that are given what they take": right(
    '<%= money(me.id) %><%= label(me.role) %><%= label("admin") %><%= parseInt(me.id) %><%= new Date(me.seen) %><%= isNaN(me.name) %>',
  ),
  "arithmetic with an object": warns("<%= me * 2 %>"),
  "arithmetic with text and dates": right(
    "<%= me.name * 2 %><%= new Date() - new Date() %><%= me.name > 1 %>",
  ),
  "an assignment to a constant": fails("<% const total = 0; total += 1 %>"),
  "a name before its declaration": fails("<%= early %><% const early = 1 %>"),
  "a method that is tested and not called": warns("<% if (me.isStaff) { %>staff<% } %>"),
  "a helper whose presence is tested": right("<% if (locals.money) { %>priced<% } %>"),
  "the same through variables": right(
    "<% const shows = locals.money, { money: also } = locals; if (shows) { %>priced<% } if (also) { %>too<% } %>",
  ),
  "the same after typeof": right("<% if (typeof(money) != 'undefined' && money) { %>priced<% } %>"),
  "a class that is called": fails("<%= Map() %>"),
  "an absent value, whatever a comment says": {
    ...fails("<%= me.seen.getDay() %>"),
    members: "// seen is not null\nhint = 'seen is not null';",
  },
  "an absent value that a query has asked to be there": {
    ...right("<%= me.left.getDay() %>"),
    members: 'query = (rows: any) => rows.where("users.left", "is not", null);',
    finds: ["unchecked"],
  },
  "a type that holds itself": {
    above:
      "type Json = string | Json[] | { [key: string]: Json }; interface Tree { name: string; data: Json; parent?: Tree } declare function tree(): Tree;",
    run: 'request.saveVar("tree", tree()); return OK;',
    view: "<%= tree.parent?.parent?.name %><%= tree.parent?.nmae %>",
    finds: ["view-type"],
  },
  "a list, whose type is named as its author would": {
    run: 'request.saveVar("days", [new Date()].slice(0)); return OK;',
    view: "<%= days.size.toFixed() %>",
    finds: ["view-type"],
    says: "its type is Date[]",
  },
};
