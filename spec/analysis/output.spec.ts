import { testCases, type Case } from "./cases";

const above = `interface Task { id: number; summary: string; due: Date; tags: string[]; owner: { name: string } }
declare function all(): Promise<Task[]>; declare function count(): Promise<number>;`;
const tasks = { above, run: 'request.saveVar("tasks", await all()); return OK;' };
const saving = (value: string, before = "") => ({
  above: `${above}\n${before}`,
  run: `request.saveVar("x", ${value}); return OK;`,
});
const escaped = ["escaped-html"];
const unprintable = ["unprintable"];

const cases: Record<string, Case> = {
  "an escaped include": { view: '<%= include("/parts/bold") %>', finds: escaped },
  "an escaped include in a variable, a sum or a list": {
    view: `<% const b = include("/parts/bold") %><%= b %><%= "a" + include("/parts/bold") %>
      <%= [1, 2].map(() => include("/parts/bold")).join("") %>`,
    finds: [...escaped, ...escaped, ...escaped],
  },
  "text that is escaped twice": {
    view: '<%= include("Self/said") %>',
    partials: { said: "<%= message %>" },
    finds: escaped,
  },
  "an escaped include of plain words": { view: '<%= include("/parts/words") %>' },
  "markup that is shown on purpose": {
    view: `<pre><code class="html"><%= include("/parts/bold") %></code></pre>
      <textarea><%= include("/parts/bold") %></textarea><iframe srcdoc="<%= include("/parts/bold") %>"></iframe>`,
  },
  "markup inside a feed": {
    view: '<description><%= include("/parts/bold") %></description>',
    on: ['view($, { contentType: "application/rss+xml" })'],
  },
  "an include that nothing prints": {
    view: '<% include("/parts/bold"); [1].forEach(() => include("/parts/bold")) %>',
    finds: ["lost-html", "lost-html"],
  },
  "an include that only runs code": { view: '<% include("/parts/code") %>' },
  "a layout whose partial prints the body": { view: '<% layout("/parts/outer") %><p>' },
  "a partly computed include that fits no view": {
    view: '<%- include("/part/" + language) %>',
    finds: ["missing-include"],
  },

  "an object": { ...tasks, view: "<%= tasks[0].owner %>", finds: unprintable },
  "a list of objects": { ...tasks, view: "<%= tasks %>", finds: unprintable },
  "an object in a template, a sum or a branch": {
    ...tasks,
    view: '<% for (const t of tasks) { %><%= `by ${t.owner}` %><%= "by " + t.owner %><%= t.id ? t.owner : "" %><% } %>',
    finds: [...unprintable, ...unprintable, ...unprintable],
  },
  "a promise": { ...saving("count()"), view: "<%= x %>", finds: unprintable },
  "a promise through a helper": {
    above: `${above} function keep(r: RequestHelper, all: object) { for (const [k, v] of Object.entries(all)) r.saveVar(k, v); }`,
    run: "keep(request, { a: count(), b: await count() }); return OK;",
    view: "<%= a %><%= b %>",
    finds: unprintable,
  },
  "promises that are settled in other ways": {
    above,
    run: `const keep = (value: unknown) => request.saveVar("a", value); await count().then(keep);
      const both: unknown[] = await Promise.all([count(), count()]); request.saveVar("b", both[1]); return OK;`,
    view: "<%= a %><%= b %>",
  },
  "promises that are awaited where types say little": {
    above: `${above} async function keep<T>(r: RequestHelper, later: Promise<T>) { r.saveVar("a", await later); }`,
    run: 'await keep(request, count()); const later: unknown[] = [count()]; for await (const b of later) request.saveVar("b", b); return OK;',
    view: "<%= a %><%= b %>",
  },
  "a function": {
    ...tasks,
    view: "<%= tasks[0].due.getDay %><%= form.error %>",
    finds: [...unprintable, ...unprintable],
  },
  "a map": { ...saving("new Map<string, number>()"), view: "<%= x %>", finds: unprintable },
  "a global of Node's in place of a variable": { view: "<%= performance %>", finds: unprintable },
  "what has a text": {
    ...saving(
      '{ url: new URL("a:"), error: new RangeError(), pattern: /a/, query: new URLSearchParams(), big: 1n, bytes: Buffer.of(), id: "" as Id, sum: new Sum(), zod: new z.ZodError([]) }',
      'type Id = string & { brand: "id" }; class Base { [Symbol.toPrimitive]() { return 1; } } class Sum extends Base { cents = 1; }',
    ),
    view: "<%= x.url %><%= x.error %><%= x.pattern %><%= x.query %><%= x.big %><%= x.bytes %><%= x.id %><%= x.sum %><%= x.zod %>",
  },
  "dates and lists of text": {
    ...tasks,
    view: "<%= tasks[0].due %><%= tasks[0].tags %><%= tasks.map((t) => t.id) %><%= JSON.stringify(tasks) %><%= tasks[0] && tasks[0].id %><%= form.errors.a %>",
  },
  "text or an object, told apart": {
    ...saving('"" as string | Task'),
    view: '<%= typeof x === "string" ? x : x.summary %>',
  },
  "an object as a parameter of url()": {
    ...tasks,
    view: '<%= url("Self", { id: tasks[0], tags: tasks[0].tags }) %><%= url("Self", tasks[0].id) %>',
    finds: ["view-type"],
  },
};

describe("what views print", () => {
  testCases("ts", cases, {
    files: {
      "views/parts/bold.ejs": "<b>bold</b>",
      "views/parts/words.ejs": "plain words",
      "views/parts/code.ejs": "<% locals.seen = true %>\n",
      "views/parts/outer.ejs": '<%- include("main") %>',
      "views/parts/main.ejs": "<main><%- body %></main>",
    },
  });
});

describe("in an app where a class has a toString", () => {
  testCases("ts", {
    "its instance": {
      ...saving("new Sum()", 'class Sum { cents = 1; toString() { return ""; } }'),
      view: "<%= x %>",
    },
    "an interface that it may stand behind": {
      ...tasks,
      view: "<%= tasks[0] %>",
      finds: ["unchecked"],
    },
    "an object literal": { ...saving("{ a: 1 }"), view: "<%= x %>", finds: unprintable },
  });
});

describe("what has no type in JavaScript", () => {
  testCases("js", {
    "the items of a list that starts empty": {
      above: "class Topic { constructor() { this.replies = []; } }",
      run: 'request.saveVar("topic", new Topic()); return OK;',
      view: "<%= topic.replies.length %><% topic.replies.forEach((one) => { %><%= one.txt %><% }) %>",
      finds: ["unchecked"],
    },
    "a value from the session, with a default": {
      run: `const session = await request.getSession();
        if (request.getParam("me")) session.set("me", request.getParams());
        request.saveVar("me", session.get("me") || null); return OK;`,
      view: "<% if (me) { %><%= me.nmae %><% } %>",
      finds: ["unchecked"],
    },
  });
});
