import type { Case } from "../cases";
import { readData, sinkCases } from "../sinkCases";

const { right, wrong } = sinkCases("untrusted-sql", 'import { sql } from "qframe/database";');
const columns = 'const columns = ["title", "year"];';

export const cases: Record<string, Case> = {
  "a parameter": wrong("sql.raw(q);", "", 'The parameter "q" becomes SQL in sql.raw()'),
  "a bound value": right("void sql`lower(${q})`;"),
  "a column by reference": right("sql.ref(q);"),
  "a cast, which checks nothing": wrong('sql.raw(q as "asc" | "desc");'),
  "a header, through a class and an object": wrong(
    'new Finder().find({ order: { by: request.getHeader("x-sort")?.trim() ?? "id" } });',
    "class Finder { find({ order }: { order: { by: string } }) { return sql.raw(`order by ${order.by}`); } }",
    'The header "x-sort"',
  ),
  "a helper that compares it with each of many names": right(
    "order(q, request.getInt('n'));",
    `function order(by: string, n?: number) {
      if (${[..."abcdef"].map((name) => `by !== "${name}"`).join(" && ")}) return;
      if (n) console.log(n);
      sql.raw(by);
    }`,
  ),
  "a helper that accepts either of two tests": right(
    "order(q);",
    `${columns} function order(by: string) { if (!columns.includes(by) && !/^\\w+$/.test(by)) return; sql.raw(by); }`,
  ),
  "a helper that checks it only if it is there, among other tests": right(
    "order(q, request.getInt('a'), request.getInt('b'));",
    `${columns} function order(by: string, a?: number, b?: number) {
      if (by && !columns.includes(by)) return;
      const where: string[] = [];
      if (a) where.push("a");
      if (b) where.push("b");
      if (by) sql.raw(by);
      return where;
    }`,
  ),
  "a helper that accepts a test or any long text": wrong(
    "order(q);",
    `${columns} function order(by: string) { if (!columns.includes(by) && by.length < 9) return; sql.raw(by); }`,
  ),
  "another member of that object": right('const o = { q, by: "id" }; sql.raw(o.by);'),
  "clauses that are collected and joined": wrong(
    'const where = ["1 = 1"]; if (q) where.push(`title = \'${q}\'`); sql.raw(where.join(" and "));',
  ),
  "text that grows in a loop": wrong(
    'let text = ""; for (const tag of request.getParamList("tag")) text += " or tag = " + tag; sql.raw(text);',
  ),
  "a list that is mapped and joined": wrong(
    "sql.raw(q.split(\",\").map((id) => `'${id}'`).join());",
  ),
  "a list of numbers": right(
    'sql.raw(q.split(",").map(Number).join()); sql.raw(q.split(",").map((id) => parseInt(id)).join());',
  ),
  "a mark for each item": right('sql.raw(q.split(",").map(() => "?").join());'),
  "all parameters": wrong(
    "const { sort } = request.getParams(); sql.raw(String(sort));",
    "",
    '"sort"',
  ),
  numbers: right('sql.raw(`limit ${Number(q)}, ${request.getInt("n")}, ${q.length}, ${+q * 2}`);'),
  "a choice between constants": right('sql.raw(q === "desc" ? q : "asc");'),
  "comparisons that end the request": right(
    'if (q !== "asc" && q !== "desc") return ERROR; sql.raw(q);',
  ),
  "a list that has it": right('sql.raw(columns.includes(q) ? q : "id");', columns),
  "a list that lacks it": wrong('sql.raw(columns.includes(q) ? "id" : q);', columns),
  "a test whose answer is not heeded": wrong(
    'if (!columns.includes(q)) request.setMessage("No"); sql.raw(q);',
    columns,
  ),
  "a list that is asked about another value": wrong(
    'if (columns.includes(request.getParam("other")!)) sql.raw(q);',
    columns,
  ),
  "indexOf, some, a set and in": right(
    "if (columns.indexOf(q) >= 0) sql.raw(q); if (columns.indexOf(q) !== -1) sql.raw(q); if (columns.some((c) => c === q)) sql.raw(q);",
    columns,
  ),
  "a set, a table and its keys": right(
    'if (new Set(["a"]).has(q)) sql.raw(q); if (q in table) sql.raw(q); sql.raw(table[q] ?? "id");',
    'const table: Record<string, string> = { a: "b" };',
  ),
  "a type guard": right(
    "if (isColumn(q)) sql.raw(q);",
    `${columns} const isColumn = (text: string) => /\\w/.test(text) && columns.includes(text);`,
  ),
  "a helper that falls back on a setting": right(
    "sql.raw(pick(q));",
    `${columns} function pick(text: string) { if (columns.includes(text)) return text; return process.env.SORT!; }`,
  ),
  "a helper that checks nothing": wrong(
    "sql.raw(pick(q));",
    "function pick(text: string) { if (text.length > 1) return text.trim(); return process.env.SORT!; }",
  ),
  "a pattern from end to end": right("if (/^\\w+$/.test(q)) sql.raw(q);"),
  "a pattern for a part": wrong("if (/^\\w+/.test(q)) sql.raw(q);"),
  "a field of text": wrong(
    `${readData("sort: z.string().max(9)")} sql.raw(data.sort);`,
    "",
    'The field "sort"',
  ),
  "a field that is spread": wrong(
    `${readData("sort: z.string()")} const all = { page: 1, ...data }; sql.raw(all.sort);`,
  ),
  "an enum, a number, a date and a pattern": right(
    `${readData('a: z.enum(["x"]), b: z.coerce.number(), c: z.iso.date(), d: z.string().regex(/^[a-z]+$/)')} sql.raw(data.a + data.b + data.c + data.d);`,
  ),
  "a function of the app's that is named raw": right(
    "own.raw(q);",
    "const own = { raw: (text: string) => text };",
  ),
  "a part that a pattern picks": wrong('sql.raw(q.match(/^sort:(.*)/)?.[1] ?? "id");'),
  "digits that a pattern picks": right(String.raw`sql.raw(q.match(/^top:(\d+)/)?.[1] ?? "1");`),
};
