import type { Case } from "../cases";
import { posts } from "../storeCases";

const run = 'request.saveVar("rows", request.getParamList("p")); return OK;';
const right = (view: string): Case => ({ run, view });
const wrong = (view: string): Case => ({ run, view, finds: ["unescaped-output"] });

const untyped = 'request.getParams(); request.saveVar("row", JSON.parse("{}")); return OK;';

export const files = { "units.json": '{ "all": ["m", "kg"] }' };

export const cases: Record<string, Case> = {
  "JSON without a <": right(
    String.raw`<script>const rows = <%- JSON.stringify(rows).replace(/</g, "\\u003c") %></script>`,
  ),
  "JSON that is cleaned in several steps": right(
    String.raw`<script><%- JSON.stringify(rows).replaceAll("<", "\\u003c").replace(/\u2028/g, "") %></script>`,
  ),
  "JSON with only its first < replaced": wrong(
    String.raw`<script><%- JSON.stringify(rows).replace(/</, "\\u003c") %></script>`,
  ),
  "JSON as it is": wrong("<script><%- JSON.stringify(rows) %></script>"),
  "escaped text with line breaks": right(
    String.raw`<%- escapeFn(message).replaceAll("\n", "<br>") %><%- escapeFn(message).split("\n").join("<br>") %>`,
  ),
  "escaped text in paragraphs": right(
    '<%- escapeFn(message).trim().split("\\n").map((line) => `<p>${line}</p>`).join("") %>',
  ),
  "line breaks in text that is not escaped": wrong(
    String.raw`<%- message.replaceAll("\n", "<br>") %>`,
  ),
  "escaped text into which other text is put": wrong(
    '<%- escapeFn(message).replace("x", rows[0]) %>',
  ),
  "a number": right("<%- rows.length %><%- `<b>${rows.length + 1}</b>` %>"),
  "the remedy in a script": { ...wrong("<script>go(<%- rows[0] %>)</script>"), says: "toJson" },
  "the remedy after a script": { ...wrong("<script></script><%- rows[0] %>"), says: "with <%= %>" },
  "a method that every object has": wrong("<%- rows.toString() %>"),
  "a date, and a number in the visitor's way": {
    run: 'request.saveVar("day", new Date()); request.saveVar("sum", Math.random()); return OK;',
    view: "<%- day %><%- day.toDateString() %><%- day.toLocaleString() %><%- sum.toLocaleString() %>",
  },
  "a list in the visitor's way": wrong("<%- rows.toLocaleString() %>"),
  "JSON whose quotes are replaced, in an attribute": right(
    `<p data-rows="<%- JSON.stringify(rows).replace(/"/g, "&quot;") %>"></p>`,
  ),
  "the same between other quotes": wrong(
    `<p data-rows='<%- JSON.stringify(rows).replace(/"/g, "&quot;") %>'></p>`,
  ),
  "the same as text": wrong(`<p><%- JSON.stringify(rows).replace(/"/g, "&quot;") %></p>`),
  "the key of a row without a type": {
    run: 'request.saveVar("row", JSON.parse("{}")); return OK;',
    view: "<%- row._id %>",
    finds: ["unchecked", "unchecked"],
  },
  "a helper that is not there": { view: '<%- block("side") %>', finds: ["unsaved-variable"] },
  "a length without a type, and a setting": right(
    "<%- JSON.parse(JSON.stringify(rows)).length %><%- process.env.MAP_KEY %>",
  ),
  "a date that a package formats": {
    run: 'request.saveVar("day", JSON.parse("{}")); return OK;',
    view: '<%- day.format?.("LL") %>',
    finds: ["unchecked", "unchecked"],
  },
  "the number of a row without a type": right(
    "<% JSON.parse('[1]').forEach((row, i) => { %><%- i + 1 %><% }) %>",
  ),
  "a row and its number": {
    view: "<% JSON.parse('[1]').forEach((row, i) => { %><%- i + row %><% }) %>",
    finds: ["unchecked"],
  },
  "a text without a type": {
    run: untyped,
    view: "<%- row.legend %>",
    finds: ["unchecked", "unchecked"],
    says: "no property that a form has",
  },
  "a text without a type that a form has a field for": {
    run: untyped,
    view: '<%- row.first_name?.trim() %><form method="post"><input name="person[firstName]"></form>',
    finds: ["unescaped-output", "unchecked", "unchecked"],
  },
  "one whose field takes a number": {
    run: untyped,
    view: '<%- row.fee %><form method="post"><input type="number" name="fee"></form>',
    finds: ["unchecked", "unchecked", "unchecked"],
  },
  "JSON of a list in the source": {
    above: 'const fixedSizes = [{ name: "Small" }, { name: "Large" }];',
    run: 'request.saveVar("sizes", fixedSizes); return OK;',
    view: "<script>go(<%- JSON.stringify(sizes) %>)</script>",
    finds: ["unchecked"],
    says: "the app's own data",
  },
  "JSON of such a list with a visitor's text": {
    run: 'request.saveVar("sizes", [{ name: "Small" }, { name: request.getParam("p") }]); return OK;',
    view: "<script>go(<%- JSON.stringify(sizes) %>)</script>",
    finds: ["unescaped-output"],
  },
  "JSON of a list in the source that requests add to": {
    above: 'const sizes = [{ name: "Small" }];',
    run: 'if (request.getParam("p")) { sizes.push({ name: request.getParam("p")! }); return 404; } request.saveVar("sizes", sizes); return OK;',
    view: "<script>go(<%- JSON.stringify(sizes) %>)</script>",
    finds: ["unescaped-output"],
  },
  "JSON from a file of the app's": {
    above: 'import units from "../units.json";',
    run: 'request.saveVar("units", units); return OK;',
    view: "<script>go(<%- JSON.stringify(units.all) %>)</script>",
    finds: ["unchecked"],
    says: "the app's own data",
  },
};

const printing = (table: string, column: string, finds: string, says: string, before = ""): Case =>
  posts(
    `${before}; const typed = db as Kysely<{ ${table}: { ${column}: string } }>; request.saveVar("rows", await typed.selectFrom("${table}").selectAll().execute())`,
    {
      above: 'import { escapeXML } from "ejs";',
      view: `<% for (const row of rows) { %><%- row.${column} %><% } %>`,
      finds: [finds],
      says,
    },
  );
const stores =
  'await db.insertInto("pages").values({ clean: escapeXML(p), raw: btoa(p) }).execute()';

export const storeCases: Record<string, Case> = {
  "a table that no request writes": printing("manuals", "text", "unchecked", "no request writes"),
  "a column that is sanitised": printing("pages", "clean", "unchecked", "made safe", stores),
  "one that another function fills": printing("pages", "raw", "unescaped-output", "unescaped"),
};
