import { execFileSync } from "node:child_process";
import { command, startApp } from "../support/app";

/** The error of each view. It takes a process of its own: under jest, any name may be assigned to. */
function failuresOf(texts: string[]): (string | null)[] {
  const program = `
    const { Template } = require("./framework/view/Template.ts");
    const { renderView } = require("./framework/view/renderView.ts");
    const { absent, DataScope } = require("./framework/view/Scope.ts");
    const nothing = { get: () => absent, getHelper: () => absent, names: () => [] };
    const scope = new DataScope({ items: [[1, 2]] }, nothing);
    console.log(JSON.stringify(JSON.parse(process.argv[1]).map((text) => {
      try {
        renderView(undefined, new Template("main.ejs", "main.ejs", text), "en", scope);
      } catch (error) {
        return error.message;
      }
    })));`;
  const args = ["--require", require.resolve("tsx/cjs"), "-e", program, JSON.stringify(texts)];
  return JSON.parse(String(execFileSync(process.execPath, args, { cwd: `${__dirname}/../..` })));
}

async function showing(text: string, name = "items") {
  const { send, logs } = await startApp({
    files: { "views/main.ejs": text },
    commands: [command("Home", (request) => request.saveVar(name, [[1, 2]]))],
    init: ({ dispatcher }) => dispatcher.addCondition("Home", "main"),
  });
  await send("/");
  return logs[0]?.err?.message;
}

test.each([
  ["<% include header %>", "header"],
  ["<%- include ../parts/nav.ejs -%>", "../parts/nav.ejs"],
  ["<% include /parts/nav %>", "/parts/nav"],
  ["<%include './nav'; %>", "./nav"],
])("%s stops the start with the tag to write", async (tag, path) => {
  await expect(showing(`<p>\n${tag}`)).rejects.toThrow(
    `main.ejs:2: The view does not compile: "include ${path}" is from EJS 2. Write <%- include("${path}") %>`,
  );
});

const habits = [
  [
    "<% for (i = 0; i < items.length; i++) { %><% } %>",
    "<% for (let i = 0; i < items.length; i++) { %><% } %>",
  ],
  ["<% for(item of items) { %><% } %>", "<% for(let item of items) { %><% } %>"],
  ["<% for (key in items) {} %>", "<% for (let key in items) {} %>"],
  ["<% for ([a, b] of items) {} %>", "<% for (let [a, b] of items) {} %>"],
  ["<% total = 0 %>", "<% var total = 0 %>"],
  ["<p>this.is <%= this.items.length %></p>", "<p>this.is <%= locals.items.length %></p>"],
  ['<%= this["items"] %>', '<%= locals["items"] %>'],
  ["<% if (this.user) { %><% } %>", "<% if (locals.user) { %><% } %>"],
];

test("an undeclared name or `this` shows the line to write, and that line works", () => {
  const [ofLongTag, ...failures] = failuresOf([
    "<%\n  let sum = 0;\n  for (n of items) sum++;\n%>",
    ...habits.flatMap(([wrong, right]) => [`<h1>\n  ${wrong}\n</h1>`, right!]),
  ]);
  expect(failures.map((message) => message && message.replace(/ .* Write: /, " "))).toEqual(
    habits.flatMap(([, right]) => [`main.ejs:2: ${right}`, null]),
  );
  expect(ofLongTag).toMatch(/^main\.ejs:3: .* Write: for \(let n of items\) sum\+\+;$/);
});

test("a name that is assigned inside an expression gets a declaration of its own", () => {
  const tags = [
    "<% for (let i = 0; i < 1; i++) last = i %>",
    "<% var first = last = 0 %>",
    "<% if (!items) {} else last = 0 %>",
  ];
  const advice = expect.stringContaining("Write, on a line before: <% var last %>");
  expect(failuresOf(tags.flatMap((tag) => [tag, `<% var last %>\n${tag}`]))).toEqual(
    tags.flatMap(() => [advice, null]),
  );
});

test.each([
  ["<%= form.length.toFixed() %>", "ownForm", "<%= ownForm.length.toFixed() %>"],
  ["<%= message.flat.name %>", "ownMessage", "<%= ownMessage.flat.name %>"],
  [
    '<p class="message"><%= message.join() %></p>',
    "ownMessage",
    '<p class="message"><%= ownMessage.join() %></p>',
  ],
  ["<body><%= body.length %></body>", "ownBody", "<body><%= ownBody.length %></body>"],
  [
    "<form><% for (const field of form) {} %>",
    "ownForm",
    "<form><% for (const field of ownForm) {} %>",
  ],
])("%s is told to use %s", async (wrong, name, right) => {
  expect(await showing(wrong)).toContain(`request.saveVar("${name}", …). Write: ${right}`);
  expect(await showing(right, name)).toBeUndefined();
});

test.each([
  ["message", 'Write request.setMessage(text). Or write request.saveVar("ownMessage", …)'],
  ["form", 'Write request.saveVar("ownForm", …), and ownForm in place of form in the view.'],
])("saving a variable named %s shows the line to write", async (name, remedy) => {
  expect(await showing("", name)).toContain(remedy);
});

test("another failure gets no such advice", async () => {
  expect(await showing("<%= items[1].name %>\n<%= this.name %>")).not.toContain("Write");
});
