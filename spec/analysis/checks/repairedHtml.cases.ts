import type { Case } from "../cases";

const run =
  'request.saveVar("rows", request.getParamList("row")); request.saveVar("wide", request.getParam("wide")); return OK;';
const right = (view: string, partials?: Case["partials"]): Case => ({
  run,
  view,
  partials,
  route: "[/self]",
  isWhole: true,
});
const wrong = (view: string, says: string, partials?: Case["partials"]): Case => ({
  ...right(view, partials),
  finds: ["repaired-html"],
  says,
});
const frame = { top: "<!doctype html><html><body><main>", end: "</main></body></html>" };

export const cases: Record<string, Case> = {
  "crossed elements": wrong(
    "<div><section></div></section>",
    "This <section> is still open at the </div>",
  ),
  "end tags that may be left out": right(
    "<ul><li>a<li>b</ul><p>a<p>b<table><tr><td>a<td>b</table><br/><svg><path/></svg>",
  ),
  "tags in a script and a comment": right('<script>"</div>"</script><!-- <div> -->'),
  "an element that one include opens and another closes": right(
    '<%- include("Self/top") %>a<%- include("Self/end") %>',
    frame,
  ),
  "an include that is forgotten": wrong('<%- include("Self/top") %>a', "<main> is never closed", {
    top: frame.top,
  }),
  "an end tag too many": wrong("<div>a</div></div>", "has no start tag"),
  "an end tag too many inside another element": wrong(
    "<div><main></div></main></div>",
    "This </div> has no start tag",
  ),
  "two faults": {
    ...wrong("<b></b></b><div><span></div>", "<span> is never closed"),
    finds: ["repaired-html", "repaired-html"],
  },
  "a slash in a start tag": wrong('<div class="gap" />', 'ignores the "/"'),
  "a branch that forgets its end tag": wrong(
    "<% if (wide) { %><div><% } else { %><div></div><% } %>",
    "never closed",
  ),
  "branches that each open the element": right(
    "<% if (wide) { %><div class=a><% } else { %><div><% } %></div>",
  ),
  "one test for both tags": right("<% if (wide) { %><b><% } %>a<% if (wide) { %></b><% } %>"),
  "rows of three": {
    ...right(
      "<% rows.forEach((row, i) => { if (i % 3 === 0) { %><div><% } %>a<% if (i % 3 === 2 || i === rows.length - 1) { %></div><% } }) %>",
    ),
    finds: ["unchecked", "unchecked"],
  },
  "an end tag outside its loop": wrong(
    "<% for (const row of rows) { %><div><%= row %><% } %></div>",
    "has no start tag",
  ),
  "an end tag that only a branch has": wrong(
    "<% if (rows.length) { %><div><% if (wide) { %></div><% } } %>",
    "never closed",
  ),
  "a form in a form": wrong(
    '<form method="dialog"><%- include("Self/inner") %></form>',
    "inside another",
    { inner: "<form></form>" },
  ),
  "a block in a paragraph": wrong("<p><ul></ul></p>", "This <p> cannot hold the <ul>"),
  "a link in a link": wrong("<a><span><a>b</a></span></a>", "cannot hold the <a>"),
  "a form around cells": wrong(
    "<table><tr><form method=dialog><td></td></form></tr></table>",
    "leaves it empty",
  ),
  "a block between rows": wrong("<table><div>a</div><tr><td></td></tr></table>", "moves it out"),
  "a cell outside a table": wrong("<div><td>a</td></div>", "ignores <td>"),
  "a row that is a page's part": right("<tr><td>a</td></tr>"),
  "an attribute twice": wrong('<p class="a" class="b"></p>', "has class already"),
  "the same attribute twice": right('<p class="a" class="a"></p>'),
  "a heading that ends as another": right("<h2>a</h3><p>b</p>"),
  "a form that ends inside a cell": wrong(
    "<table><tr><form method=dialog><td>a</form></td></tr></table>",
    "This <td> is still open at the </form>",
  ),
  "a quote that is not closed": wrong('<div class="row\n<p class="a">b</p></div>', "second quote"),
  "tags in the value of an attribute": right(
    `<p title="<b>a</b>"><img src="data:image/svg+xml,<svg ></svg>"></p>`,
  ),
};
