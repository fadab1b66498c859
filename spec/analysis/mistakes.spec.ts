import { expectFindings } from "./plant";

describe("the twelve mistakes in a TypeScript app with routes, base classes and a layout", () => {
  expectFindings(
    "shop",
    {
      "app.ts": [
        [
          '"receipt", Sale.Done',
          '"receipt", Sale.Done);\ndispatcher.addCondition("Stock", "stok", Command.CMD_SUCCESS',
        ],
        ['redirect("ListProducts")', 'redirect("ListProduct")'],
        ['view("sold-out", { status: 409 }), Sale.SoldOut', '"sold-out", "soldout"'],
        ['({ id: request.requireInt("product") })', '({ product: request.requireInt("product") })'],
      ],
      "commands/ListProducts.ts": [
        [
          "{ products, total: products.length }",
          "products.length > 0 ? { products, total: 1 } : { products }",
        ],
      ],
      "web/ProductEditor.ts": [["featured:", "weight: z.number(), featured:"]],
      "views/layout.ejs": [
        ["user.name", "user.nmae"],
        ["/site.css", "/sites.css"],
        ["<%= message %>", "<%- message %>"],
      ],
      "views/products/row.ejs": [
        ["item.title", "item.titel"],
        ["/products/", "/product/"],
        ["money(item.cents)", "money(item)"],
      ],
      "views/products/show.ejs": [
        ["{ id: product.id }", "{ product: product.id }"],
        ['name: "quantity"', 'name: "quantiy"'],
      ],
      "views/products/list.ejs": [
        ["<table>", '<a href="/buy">Buy</a><a href="/?cmd=ShowProduct">?</a><table>'],
      ],
      "views/sign-in.ejs": [
        ['layout("layout")', 'layout("layuot")'],
        ["<button>", '<a href="?cmd=Stock">Stock</a><button>'],
      ],
      "views/products/old.ejs": "<%= anything %>",
    },
    [
      ["missing-view", "app.ts", '"stok"', "views/stok.ejs"],
      [
        "unsaved-variable",
        "views/products/list.ejs",
        "total.",
        "not always saved when ListProducts returns CMD_SUCCESS",
      ],
      ["view-type", "views/products/row.ejs", "titel", 'Did you mean "title"?'],
      ["view-type", "views/products/row.ejs", "item)", "'Product' is not assignable"],
      ["view-type", "views/layout.ejs", "nmae", 'Did you mean "name"?'],
      ["broken-link", "views/products/row.ejs", 'href="/product/', 'Did you mean "/products/…"?'],
      ["broken-link", "views/layout.ejs", 'url("/sites.css")', 'Did you mean "/site.css"?'],
      ["broken-link", "views/sign-in.ejs", 'href="?cmd=Stock', "only counts at the front door"],
      ["unknown-field", "views/partials/field.ejs", "name=", 'Did you mean "quantity"?'],
      ["missing-field", "views/products/edit.ejs", "<form", 'requires "weight"'],
      ["refused-method", "views/products/list.ejs", 'href="/buy"', "takes only POST"],
      ["unhandled-status", "commands/Buy.ts", "sale;", 'Did you mean "soldout"?'],
      ["unused-condition", "app.ts", "addCondition", 'Buy never returns "soldout"'],
      ["unknown-command", "app.ts", '"ListProduct"', 'Did you mean "ListProducts"?'],
      ["missing-include", "views/sign-in.ejs", '"layuot"', 'Did you mean "layout"?'],
      ["unescaped-output", "views/layout.ejs", "message %>", "<%= %>"],
      ["missing-parameter", "views/products/show.ejs", 'url("EditProduct"', 'lacks "id"'],
      ["missing-parameter", "views/products/list.ejs", 'href="/?cmd=ShowProduct', 'lacks "id"'],
      ["missing-parameter", "app.ts", "addCondition", "When Buy returns CMD_ERROR"],
      ["unread-parameter", "app.ts", "addCondition", 'sends "product"'],
      ["unused-view", "views/products/old.ejs", "", "Nothing shows"],
    ],
  );
});

describe("the twelve mistakes in a CommonJS app with ?cmd= links, helpers and no types", () => {
  expectFindings(
    "guestbook",
    {
      "app.js": [
        [
          '["Sign", "refused", SPAM],',
          '["Archive", "archiv", OK], ["Count", qframe.redirect("Home"), OK],',
        ],
        ['["Moderate", "trouble", FAILED],', '["Search", qframe.redirect("Archive"), "dated"],'],
        [
          "this.addService(Book, new Book());",
          "this.addService(Book, new Book()); // and no Clock",
        ],
      ],
      "application.ini": [["[archive/*]", "[archive/:month/*]"]],
      "actions/Search.js": [
        ["if (term)", 'if (term === "old") return "dated";\nif (term.length > 2)'],
      ],
      "actions/Archive.js": [
        ["showEntries(req,", "req.getService(Clock); showEntries(req,"],
        ["exports.Archive", "class Clock {}\nexports.Archive"],
      ],
      "pages/list.ejs": [
        ["entry.author", "entry.auther"],
        ["<%= entry.text %>", "<%- entry.text %>"],
        ["method=POST ", ""],
      ],
      "pages/header.ejs": [
        ['ACTION="/"><INPUT TYPE=hidden NAME=cmd VALUE=Search>', 'ACTION="/?cmd=Search">'],
        ["cmd=sign", "cmd=sing"],
      ],
      "pages/sign.ejs": [["'author', 'text'", "'author', 'email'"]],
      "pages/entries.ejs": [["./footer", "./foot"]],
    },
    [
      ["missing-view", "app.js", '"archiv"', 'Did you mean "archive"?'],
      ["unsaved-variable", "pages/list.ejs", "entries", "when Search returns CMD_SUCCESS"],
      ["view-type", "pages/list.ejs", "auther", 'Did you mean "author"?'],
      ["broken-link", "pages/header.ejs", "HREF='/index.php", 'Did you mean "Sign"?'],
      ["lost-cmd", "pages/header.ejs", "ACTION", 'name="cmd" value="Search"'],
      ["unknown-field", "pages/sign.ejs", "name=", '"email" is not in the schema that Sign reads'],
      ["missing-field", "pages/sign.ejs", "<form", 'Sign requires "text"'],
      ["refused-method", "pages/list.ejs", "action=", 'Add method="post"'],
      ["unhandled-status", "actions/Moderate.js", "FAILED;", "CMD_ERROR"],
      ["backstop-status", "actions/Sign.js", "status;", '"spam"'],
      ["unknown-command", "app.js", '"Home"', "Unknown command"],
      ["missing-include", "pages/entries.ejs", "'./foot'", "pages/foot.ejs"],
      ["unescaped-output", "pages/list.ejs", "entry.text", "entry.text is printed unescaped"],
      ["missing-parameter", "app.js", 'qframe.redirect("Archive")', 'lacks "month"'],
      ["unused-view", "pages/refused.ejs", "", "refused"],
      ["unused-view", "pages/trouble.ejs", "", "trouble"],
      ["missing-service", "actions/Archive.js", "req.getService(Clock)", "addService(Clock"],
    ],
  );
});
