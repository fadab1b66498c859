// Hono, tuned: its html helper, a primitive string, URLSearchParams, and no middleware.
const { serve } = require("@hono/node-server");
const { Hono } = require("hono");
const { html } = require("hono/html");
const { htmlType, port, readTasks, securityHeaders, tasks, validate } = require("./work.cjs");

// prettier-ignore
const views = {
  header: (title) => html`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><title>${title}</title></head>
<body><nav><a href="/list">Tasks</a> <a href="/form">Add</a></nav><h1>${title}</h1>
`,
  footer: () => html`<footer>Kept by the office team</footer></body></html>\n`,
  hello: (name) => html`<!doctype html><title>Hello</title><p>Hello, ${name}!</p>\n`,
  list: (rows) => html`${views.header("Tasks")}<table>
${rows.map((task) => html`<tr><td>${task.person}</td><td>${task.summary}</td><td>${task.description}</td></tr>\n`)}</table>
${views.footer()}
`,
  form: (values, errors) => html`${views.header("Add a task")}<form method="post">
<label>Person <input name="person" value="${values.person}"></label><p>${errors.person}</p>
<label>Summary <input name="summary" value="${values.summary}"></label><p>${errors.summary}</p>
<label>Email <input name="email" value="${values.email}"></label><p>${errors.email}</p>
<label>Description <textarea name="description">${values.description}</textarea></label><p>${errors.description}</p>
<button>Add</button></form>
${views.footer()}
`,
};

/** The Node adapter writes a plain object of headers without making a `Headers` of it. */
const send = (page, status = 200) =>
  new Response(page.toString(), {
    status,
    headers: { ...securityHeaders, "content-type": htmlType },
  });

const app = new Hono();
app.get("/hello", () => send(views.hello("world")));
app.get("/list", () => send(views.list(tasks)));
app.get("/database", async () => send(views.list(await readTasks())));
app.post("/form", async (context) => {
  const values = Object.fromEntries(new URLSearchParams(await context.req.text()));
  return send(views.form(values, validate(values)), 422);
});
serve({ fetch: app.fetch, port, hostname: "127.0.0.1" });
