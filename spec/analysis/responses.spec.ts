import { drawFlow } from "../../framework/analysis";
import { testCases, type Case } from "./cases";
import { expectFindings, plant } from "./plant";

const mail = (call: string, partials: Record<string, string>, more?: Case): Case => ({
  run: `request.saveVar("user", { name: "Ann" });
    request.saveVar("text", await request.render(${call})); return OK;`,
  partials,
  ...more,
});
const withFragment = (part: string, more?: Case): Case => ({
  run: `request.saveVar("rows", [{ id: 1 }]);
    if (!request.getHeader("hx-request")) request.saveVar("total", 1);
    return OK;`,
  view: '<%- include("Self/part") %>',
  partials: { part },
  on: ['view($, { fragment: "Self/part" })'],
  ...more,
});
const broken = { finds: ["broken-link"], severity: "error" };
const unsaved = { finds: ["unsaved-variable"], severity: "error" };

describe("in an app with two languages and no origin", () => {
  testCases(
    "ts",
    {
      "the front page": {},

      "a rendered view with its data": mail('"Self/a", { code: 1 }', {
        a: "<%= code %><%= language %>",
      }),
      "a rendered view that reads a saved variable": mail(
        '"Self/a"',
        { a: "<%= user.name %>" },
        {
          ...unsaved,
          says: "Pass it in the data of render()",
        },
      ),
      "a rendered view that reads the message": mail('"Self/a"', { a: "<%= message %>" }, unsaved),
      "a rendered view that misspells a property": mail(
        '"Self/a", { user: { name: "A" } }',
        { a: "<%= user.nmae %>" },
        {
          finds: ["view-type"],
        },
      ),
      "a rendered view that is missing": mail('"Self/a"', {}, { finds: ["missing-view"] }),
      "one that is missing in one language": mail(
        '"Self/a.txt"',
        { "a.txt.de": "" },
        {
          finds: ["missing-view"],
          severity: "error",
          says: "in en",
        },
      ),
      "one that is only asked for in its language": mail('"Self/a.txt", {}, { language: "DE" }', {
        "a.txt.de": "",
      }),
      "one that may be asked for in any": mail(
        '"Self/a", {}, { language: request.getParam("l") }',
        { "a.de": "" },
        {
          finds: ["missing-view"],
          severity: "warning",
        },
      ),
      "a language that the app lacks": mail(
        '"Self/a", {}, { language: "fr" }',
        { a: "" },
        {
          finds: ["missing-view"],
          says: "not in the languages setting",
        },
      ),
      "plain text, which escapes nothing": mail('"Self/a.txt.ejs", { q: request.getParam("q") }', {
        "a.txt": "<%- q %>",
      }),
      "rendered HTML in a page": mail(
        '"Self/a", { q: request.getParam("q") }',
        { a: "<%= q %>" },
        { view: "<%- text %>" },
      ),
      "rendered plain text in a page": mail(
        '"Self/a.txt", { q: request.getParam("q") }',
        { "a.txt": "<%= q %>" },
        {
          view: "<%- text %>",
          finds: ["unescaped-output"],
        },
      ),

      "a fragment with what both get": withFragment("<%= rows.length %>"),
      "a fragment with what only the whole page gets": withFragment("<%= total %>", unsaved),
      "a fragment that tests for it": withFragment("<%= locals.total %>"),
      "a fragment with what only its includer passes": withFragment("<%= title %>", {
        view: '<%- include("Self/part", { title: "Rows" }) %>',
        ...unsaved,
        says: "as a fragment",
      }),
      "a fragment with a broken link": withFragment('<a hx-get="/nowhere">', broken),

      "an asset, however its path is written": {
        view: `<link href="<%= asset("/site.css") %>"><link href="<%= asset("site.css?a=1#b") %>">
          <img src="<%= asset("img/100% cotton.svg") %>">`,
      },
      "a misspelt asset": { view: '<%= asset("/stie.css") %>', ...broken, says: '"/site.css"?' },
      "an asset that is a route": {
        route: "[/self]",
        view: '<img src="<%= asset("/self") %>">',
        ...broken,
      },
      "an asset with the folder's own name": { view: '<%= asset("public/site.css") %>', ...broken },
      "one of two assets": { view: '<%= asset(message ? "site.css" : "dark.css") %>', ...broken },
      "a computed asset": {
        view: '<img src="<%= asset(`img/${language}.svg`) %>">',
        finds: ["unchecked"],
      },
      "an app's own optional asset": {
        run: 'if (request.getParam("p")) { request.saveVar("asset", { tag: 1 }); request.saveVar("owner", "A"); } return OK;',
        view: '<% if (locals.asset) { %><%= asset.tag %><%= owner %><% } %><%- include("Self/a") %>',
        partials: { a: '<% if (typeof asset !== "undefined") { %><%= owner %><% } %>' },
      },

      "JSON in a script": {
        run: 'request.saveVar("q", { text: request.getParam("q") }); return OK;',
        view: '<script>const q = <%- toJson(q) %></script><p data-q="<%= toJson(q) %>">',
      },
      "JSON that is escaped in a script": {
        view: "<script>const q = <%= toJson({ a: 1 }) %></script>",
        finds: ["escaped-html"],
        says: "garbles its quotes",
      },
      "the kind of a message": {
        view: '<p class="<%= messageKind.toUpperCase() %>"><%= message %>',
      },
      "a kind that is taken for an object": {
        view: "<%= messageKind.colour %>",
        finds: ["view-type"],
      },

      "an absolute URL in a view": {
        view: '<%= url("Self", {}, { absolute: true }) %>',
        ...broken,
        says: "needs the setting origin",
      },
      "an absolute URL in a command": {
        run: 'request.url("Self", {}, { absolute: true }); return OK;',
        ...broken,
      },
      "objects and dates in a query": {
        view: '<a href="<%= url("Self", { filter: { soil: "clay" }, from: new Date() }) %>">',
      },
      "an object for a route's parameter": {
        route: "[/self/:id]",
        view: '<a href="<%= url("Self", { id: { id: 1 } }) %>">',
        finds: ["view-type"],
      },
      "an object for a parameter that is read as text": {
        run: 'request.getParam("owner"); return OK;',
        view: '<a href="<%= url("Self", { owner: { id: 1 } }) %>">',
        finds: ["view-type"],
        severity: "warning",
      },

      "an undeclared counter": {
        view: "<% for (i = 0; i < 3; i++) { %><%= i %><% } %>",
        ...unsaved,
        says: "Write for (let i = …; …)",
      },
      "an undeclared item": {
        view: "<% for (row of [1]) { %><%= row %><% } %>",
        ...unsaved,
        says: "Write for (const row of …)",
      },
      "an undeclared sum": {
        view: "<% sum = 0 %><%= sum %>",
        ...unsaved,
        says: "Write var sum = …",
      },
      "this in a view": {
        view: "<%= this.title %>",
        finds: ["view-type"],
        says: "Write locals.title",
      },
      "this in a view's own method": { view: "<%= ({ a: 1, b() { return this.a } }).b() %>" },
      "a body outside a layout": { view: "<%= body.title %>", ...unsaved, says: '"ownBody"' },
      "an app's own form": {
        run: 'request.saveVar("form", {}); return OK;',
        finds: ["reserved-name"],
        says: '"ownForm"',
      },
    },
    {
      files: { "public/site.css": "", "public/img/100% cotton.svg": "" },
      init: 'this.configure({ languages: ["en", "de"] });',
    },
  );
});

const site = {
  "app.js": `const { ApplicationResources, SimpleCommandFactory, SimpleDispatcher, download, view } = require("qframe");
    module.exports = class App extends ApplicationResources {
      commands = new SimpleCommandFactory();
      dispatcher = new SimpleDispatcher();
      getCommandFactory() { return this.commands; }
      getDispatcher() { return this.dispatcher; }
      init() {
        this.configure({ origin: process.env.NO_SUCH_ORIGIN });
        this.commands.addPackage("commands");
        this.commands.setDefaultCommand("Home");
        this.dispatcher.addCondition("Home", view("home", { fragment: "part" }));
        this.dispatcher.addCondition("Home", download("file"), "exported");
      }
    };`,
  "application.ini": "[/contact.php]\ncontroller = Home",
  "commands/Home.js": `const { Command } = require("qframe");
    module.exports = class Home extends Command {
      async doExecute(request) {
        if (!request.getParam("export")) return Command.CMD_SUCCESS;
        const file = { name: "a.txt" };
        file.body = await request.render("letter.txt");
        request.saveVar("file", file);
        return "exported";
      }
    };`,
  "views/home.ejs":
    '<a href="/contact.php">Write</a><a href="/old/order.asp">Order</a><a href="/?export=1">Export</a>',
  "views/part.ejs": "",
  "views/letter.txt.ejs":
    '<%= url("Home", {}, { absolute: true }) %><%= url("Hoem", {}, { absolute: true }) %>',
  "views/errors/xxx.ejs": "<%= error.title %><%= error.stack %>",
  "public/contact.php": "<?php mail();",
  "public/old/order.asp": "<% Order %>",
};

describe("in an app whose origin comes from the environment, with files of an old site", () => {
  expectFindings(undefined, site, [
    ["server-source", "public/contact.php", "<?php", "Move it out"],
    ["server-source", "public/old/order.asp", "<%", "Move it out"],
    ["broken-link", "views/home.ejs", "", "/old/order.asp reaches no route"],
    ["unchecked", "views/letter.txt.ejs", "url(", "has no value here"],
    ["broken-link", "views/letter.txt.ejs", 'url("Hoem"', '"Home"?'],
    ["view-type", "views/errors/xxx.ejs", "stack", "stack"],
  ]);

  test("the flow has the fragment, the download and the rendered view", async () => {
    const { root, appFile, make } = plant(undefined, site);
    const chart = await drawFlow(make(), { root, appFile, format: "mermaid" });
    for (const text of ["(fragment)", "part.ejs", "download: file", "renders", "letter.txt.ejs"]) {
      expect(chart).toContain(text);
    }
  });
});
