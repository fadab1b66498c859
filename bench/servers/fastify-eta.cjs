// Fastify, tuned: Eta called directly, templates loaded once, a fast escape, no hook, no promise.
const { readFileSync } = require("node:fs");
const { join } = require("node:path");
const { Eta } = require("eta");
const {
  escape,
  htmlType,
  port,
  readTasks,
  securityHeaders,
  tasks,
  validate,
} = require("./work.cjs");

const eta = new Eta({ cache: true, autoTrim: false, escapeFunction: escape });
for (const name of ["header", "footer", "hello", "list", "form"]) {
  const text = readFileSync(join(__dirname, "views", "eta", `${name}.eta`), "utf8");
  eta.loadTemplate(`@${name}`, text);
}
const headers = { ...securityHeaders, "content-type": htmlType };
const send = (reply, view, data) => void reply.headers(headers).send(eta.render(view, data));

const app = require("fastify")();
app.register(require("@fastify/formbody"));
app.get("/hello", (request, reply) => send(reply, "@hello", { name: "world" }));
app.get("/list", (request, reply) => send(reply, "@list", { tasks }));
app.get("/database", (request, reply) => {
  readTasks().then((rows) => send(reply, "@list", { tasks: rows }));
});
app.post("/form", ({ body }, reply) =>
  send(reply.code(422), "@form", { values: body, errors: validate(body) }),
);
app.listen({ port, host: "127.0.0.1" });
