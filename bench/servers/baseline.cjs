// Bare node:http with template literals.
const { createServer } = require("node:http");
const {
  escape,
  htmlType,
  port,
  readTasks,
  securityHeaders,
  tasks,
  validate,
} = require("./work.cjs");

const header = (title) => `<!doctype html>
<html lang="en"><head><meta charset="utf-8"><title>${escape(title)}</title></head>
<body><nav><a href="/list">Tasks</a> <a href="/form">Add</a></nav><h1>${escape(title)}</h1>
`;
const footer = () => "<footer>Kept by the office team</footer></body></html>\n";

function list(rows) {
  let page = `${header("Tasks")}<table>\n`;
  for (const task of rows) {
    page += `<tr><td>${escape(task.person)}</td><td>${escape(task.summary)}</td><td>${escape(task.description)}</td></tr>\n`;
  }
  return `${page}</table>\n${footer()}\n`;
}

const form = (values, errors) => `${header("Add a task")}<form method="post">
<label>Person <input name="person" value="${escape(values.person)}"></label><p>${escape(errors.person)}</p>
<label>Summary <input name="summary" value="${escape(values.summary)}"></label><p>${escape(errors.summary)}</p>
<label>Email <input name="email" value="${escape(values.email)}"></label><p>${escape(errors.email)}</p>
<label>Description <textarea name="description">${escape(values.description)}</textarea></label><p>${escape(errors.description)}</p>
<button>Add</button></form>
${footer()}
`;

const headers = [...Object.entries(securityHeaders).flat(), "content-type", htmlType];

function send(response, status, page) {
  response.writeHead(status, [...headers, "content-length", Buffer.byteLength(page)]).end(page);
}

createServer((request, response) => {
  if (request.url === "/hello") {
    send(response, 200, `<!doctype html><title>Hello</title><p>Hello, ${escape("world")}!</p>\n`);
  } else if (request.url === "/list") send(response, 200, list(tasks));
  else if (request.url === "/database") readTasks().then((rows) => send(response, 200, list(rows)));
  else {
    let body = "";
    request.on("data", (chunk) => (body += chunk));
    request.on("end", () => {
      const values = Object.fromEntries(new URLSearchParams(body));
      send(response, 422, form(values, validate(values)));
    });
  }
}).listen(port, "127.0.0.1");
