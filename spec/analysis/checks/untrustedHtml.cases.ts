import type { Case } from "../cases";
import { posts } from "../storeCases";

const run =
  'request.saveVar("q", request.getParam("q") ?? ""); request.saveVar("n", request.getInt("n")); return OK;';
const right = (view: string, partials?: Case["partials"]): Case => ({ run, view, partials });
const wrong = (view: string, says: string, partials?: Case["partials"]): Case => ({
  ...right(view, partials),
  finds: ["untrusted-html"],
  says,
});

/** The rule about links cannot follow a computed address, and says so. */
const withLinks = (count: number, one: Case): Case => ({
  ...one,
  finds: [...(one.finds ?? []), ...Array<string>(count).fill("unchecked")],
});

export const cases: Record<string, Case> = {
  "text and quoted attributes": right(
    `<p title="<%= q %>" data-q='<%= q %>'><%= q %></p><textarea><%= q %></textarea>`,
  ),
  "a whole link": withLinks(1, wrong('<a href="<%= q %>">Back</a>', "javascript:")),
  "a link in a partial": withLinks(
    1,
    wrong('<%- include("Self/back", { to: q || "/" }) %>', "javascript:", {
      back: '<a href="<%= to %>">Back</a>',
    }),
  ),
  "a later part of a link": right(
    '<a href="https://example.org/<%= q %>">a</a><a href="<%= `mailto:${q}` %>">b</a>',
  ),
  "a link that is tested": withLinks(
    2,
    right(
      '<% if (/^https?:\\/\\//.test(q)) { %><a href="<%= q %>">a</a><% } if (q.startsWith("/")) { %><a href="<%= q %>">b</a><% } %>',
    ),
  ),
  "an encoded link, and an image": withLinks(
    2,
    right('<a href="<%= encodeURIComponent(q) %>">a</a><img src="<%= q %>">'),
  ),
  "the host of a script": wrong(
    '<script src="https://<%= q %>/a.js"></script>',
    "chooses the site",
  ),
  "a handler": wrong(`<button onclick="go('<%= q %>')">Go</button>`, "the code of onclick"),
  "a handler with a number, JSON and url()": right(
    `<button onclick="go(<%= n %>, <%= toJson(q) %>, <%= Number(q) %>, '<%= url("Self", { q }) %>')">Go</button>`,
  ),
  "Alpine's data": wrong(`<div x-data="{ q: '<%= q %>' }"></div>`, "x-data"),
  "a script": wrong('<script>const q = "<%= q %>";</script>', "toJson"),
  "a script that an include opens": wrong(
    '<%- include("Self/open") %>go(<%= form.value("q") %>)</script>',
    'The field "q"',
    { open: "<script>" },
  ),
  "JSON in a script, and in single quotes": right(
    `<script>const q = <%- toJson({ q }) %>;</script><p data-q='<%- toJson(q) %>'></p>`,
  ),
  "JSON in double quotes": wrong(
    '<p data-q="<%- toJson({ q }) %>"></p>',
    "whose quotes end data-q",
  ),
  "an attribute without quotes": wrong("<input value=<%= q %>>", "without quotes"),
  "a whole attribute": wrong("<input <%= q %>>", "inside a tag"),
  "a flag that a parameter decides on": right('<input <%= q ? "checked" : "" %>>'),
  "a style": wrong('<p style="color: <%= q %>"></p>', "CSS"),
  "a frame's document": wrong('<iframe srcdoc="<%= q %>"></iframe>', "srcdoc"),
  "attributes without a space between them": {
    run: 'request.saveVar("q", request.getParam("q")); return OK;',
    view: '<p id="a"title="<%= q %>"class="b"></p>',
  },
};

const kept = (column: string): Case =>
  posts(
    `await db.updateTable("orders").set({ ${column}: p }).where("id", "=", 1).execute(); request.saveVar("rows", await (db as Kysely<{ orders: { ${column}: string } }>).selectFrom("orders").selectAll().execute())`,
    { view: `<% for (const row of rows) { %><p onclick="go('<%= row.${column} %>')"></p><% } %>` },
  );

export const storeCases: Record<string, Case> = {
  "a column of any text": { ...kept("state"), finds: ["untrusted-html"] },
  "a column whose CHECK lists its words": kept("size"),
};
