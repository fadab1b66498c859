import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { command, startApp } from "../support/app";

function appOf(views: Record<string, string | Uint8Array>, vars: object = {}, dev = false) {
  return startApp({
    dev,
    files: {
      "outside.ejs": "outside",
      ...Object.fromEntries(
        Object.entries(views).map(([name, text]) => [
          `views/${name.includes(".") ? name : `${name}.ejs`}`,
          text,
        ]),
      ),
    },
    commands: [
      command("Home", (request) => {
        for (const [name, value] of Object.entries({ ...vars, ...request.getParams() }))
          request.saveVar(name, value);
      }),
    ],
    init: ({ dispatcher }) => dispatcher.addCondition("Home", "main"),
  });
}

/** The page, or the message of the error that is logged in its place. */
async function render(...args: Parameters<typeof appOf>) {
  const { send, logs } = await appOf(...args);
  const { status, text } = await send("/");
  return status === 200 ? text : `${status} ${logs[0].err.message}`;
}

describe("names", () => {
  test("message and form values print empty on a first visit", async () => {
    const main = '[<%= message %>|<%= form.value("a") %>|<%= form.error("a") %>|<%= language %>]';
    expect(await render({ main })).toBe("[|||en]");
  });

  test.each([
    [{ main: "a\n<%= titel %>" }, 'views/main.ejs:2: titel is not defined. Did you mean "title"?'],
    [
      { main: "<%_ -%>\r\n<% const a = 1;\r\n  a + user %>" },
      "views/main.ejs:3: user is not defined. Save it",
    ],
    [
      { main: '<%- include("a/row") %>', "a/row": "\n\n<%= user %>" },
      "views/a/row.ejs:3: user is not defined",
    ],
    [{ main: "<%# one\ntwo %>\n<%= title.a.b %>" }, "views/main.ejs:3: Cannot read properties"],
    [{ main: "<% title.strict = 1 %>" }, "views/main.ejs:1: Cannot create property 'strict'"],
  ])("%j fails with view, line and name", async (views, message) => {
    expect(await render(views, { title: "x" })).toContain(`500 ${message}`);
  });

  test("one that may be absent is read from locals, and one saved as undefined is present", async () => {
    const main =
      '<%= locals.user ?? "nobody" %>,<%= typeof user %>,<%= empty %>,<%= locals["a-b"] %>';
    expect(await render({ main }, { empty: undefined, "a-b": 1, class: 2 })).toBe(
      "nobody,undefined,,1",
    );
  });

  test("a variable of one request is absent in the next", async () => {
    const { send } = await appOf({ main: "<%= typeof a %>,<%= typeof b %>" });
    const pages = [];
    for (const query of ["a=1", "b=1", "", "a=1&b=1", "a=1"])
      pages.push((await send(`/?${query}`)).text);
    expect(pages.map((page) => page.replaceAll("undefined", "-"))).toEqual([
      "string,-",
      "-,string",
      "-,-",
      "string,string",
      "string,-",
    ]);
  });

  test("any set of variables prints right, also past the number that stay compiled", async () => {
    const names = [..."abcdefghi"];
    const { send } = await appOf({
      main: names.map((n) => `<%= typeof ${n} === "string" ? ${n} : "" %>`).join(""),
    });
    for (let set = 0; set < 2 ** names.length; set++) {
      const present = names.filter((_, i) => set & (1 << i));
      expect((await send(`/?${present.map((n) => `${n}=${n}`).join("&")}`)).text).toBe(
        present.join(""),
      );
    }
  });

  test.each([
    ...[
      "client",
      "async",
      "cache",
      "delimiter",
      "filename",
      "settings",
      "strict",
      "root",
      "escape",
    ],
    ...["outputFunctionName", "context", "größe", "constructor", "process"],
  ])("a variable called %s is data, and no option of the engine", async (name) => {
    const views = {
      main: `<%= ${name}.name %> <%- include("part") %>`,
      part: `<%= ${name}.name %>!`,
    };
    expect(await render(views, { [name]: { name: "Acme" } })).toBe("Acme Acme!");
  });

  test.each(
    "message form language url include layout body locals escapeFn __append __out".split(" "),
  )("saveVar refuses %s", async (name) => {
    expect(await render({ main: "" }, { [name]: 1 })).toContain(`500 Views have "${name}" already`);
  });
});

describe("include", () => {
  test("looks beside the view, or from the views folder, and needs no await", async () => {
    const views = {
      main: '<%- include("tasks/list") %>',
      row: "the wrong row",
      "tasks/list":
        '<%- include("row", { n: 1 }) %> <%- include("/nav.ejs") %> <%- include("../nav") %> <%= n %>',
      "tasks/row": '<%= n %><%- include("cell") %>',
      "tasks/cell": "<%= n %>",
      nav: "nav<%= n %>",
    };
    expect(await render(views, { n: 0 })).toBe("11 nav0 nav0 0");
  });

  test("takes a file of another kind by its whole name", async () => {
    expect(await render({ main: '<%- include("icon.svg") %>', "icon.svg": "<svg/>" })).toBe(
      "<svg/>",
    );
  });

  test.each([
    ["../outside", 'views/main.ejs:1: The view "../outside" is outside views/.'],
    ["/../outside.ejs", "is outside views/."],
    ["mian", 'there is no views/mian.ejs. Did you mean "main"?'],
    ["main", "Views nest more than 200 deep"],
  ])("of %s fails", async (name, message) => {
    expect(await render({ main: "<%- include(name) %>" }, { name })).toContain(message);
  });

  test("that fails leaves nothing on a page that catches it", async () => {
    const views = {
      main: 'a<% try { %><%- include("bad") %><% } catch { %>c<% } %>',
      bad: "b<%= no %>",
    };
    expect(await render(views)).toBe("ac");
  });

  test("with await stops the start, and says why", async () => {
    await expect(render({ main: '\n<%- await include("a") %>' })).rejects.toThrow(
      /main\.ejs:2: .*include\(\) needs none/,
    );
  });
});

describe("layout", () => {
  test("wraps the view, sees its data and the variables, and may have a layout itself", async () => {
    const views = {
      main: 'é<% layout("/inner", { title: "<T>" }) %><%= user %>',
      inner: '<% layout("outer") %><h1><%= title %></h1><%- body %>',
      outer: "<%= title %>(<%- body %>)<%= user %>",
    };
    expect(await render(views, { user: "Zoë" })).toBe("&lt;T&gt;(<h1>&lt;T&gt;</h1>éZoë)Zoë");
  });

  test("of a partial wraps just the partial", async () => {
    const views = {
      main: 'a<%- include("card") %>c',
      card: '<% layout("box") %>b',
      box: "[<%- body %>]",
    };
    expect(await render(views)).toBe("a[b]c");
  });

  test.each([
    ["<%= body %>", "&lt;é&gt;"],
    ["<%- body.toUpperCase() %><%- body %>", "<É><é>"],
    ["<%= typeof locals.body %>", "string"],
    ['<%- include("part") %>', "<é>"],
  ])("has body as text in %s", async (frame, expected) => {
    expect(await render({ main: '<% layout("frame") %><é>', frame, part: "<%- body %>" })).toBe(
      expected,
    );
  });
});

test.each([
  ["a byte-order mark", Buffer.from("\ufeffé<%= 1 -%>\r\n")],
  ["UTF-16", Buffer.from("\ufeffé<%= 1 %>", "utf16le")],
  ["Windows-1252", Buffer.from("é<%= 1 %>", "latin1")],
])("a view saved with %s prints the same", async (_, main) => {
  expect(await render({ main })).toBe("é1");
});

test("a page larger than any buffer arrives whole", async () => {
  const main = '<% layout("frame") %><% for (let i = 0; i < 3000; i++) { %><%= text %><% } %>';
  const page = await render({ main, frame: "[<%- body %>]" }, { text: '"🙂'.repeat(200) });
  expect(page === `[${"&#34;🙂".repeat(600_000)}]`).toBe(true);
});

test.each([
  [true, "new"],
  [false, "old"],
])("with dev %s, a changed partial prints %s", async (dev, expected) => {
  const { send, root } = await appOf({ main: '<%- include("part") %>', part: "old" }, {}, dev);
  await send("/");
  writeFileSync(join(root, "views/part.ejs"), "new");
  expect((await send("/")).text).toBe(expected);
});

test.each(["%><li><%", "%><%= text %><%"])(
  "a function from an earlier page cannot print %s into a later one",
  async (print) => {
    const main = `Hello<% kept.row ??= (text) => { ${print} }; kept.row("a") %>`;
    const { send, logs } = await appOf({ main }, { kept: {} });
    expect([(await send("/")).status, (await send("/")).status]).toEqual([200, 500]);
    expect(logs[0].err.message).toContain("has outlived its page");
  },
);
