// Fastify with EJS, as the documentation of @fastify/view sets it up. NODE_ENV turns its cache on.
const { join } = require("node:path");
const { port, readTasks, securityHeaders, tasks, validate } = require("./work.cjs");

const app = require("fastify")();
app.register(require("@fastify/formbody"));
app.register(require("@fastify/view"), {
  engine: { ejs: require("ejs") },
  root: join(__dirname, "views", "ejs"),
});
app.addHook("onRequest", (request, reply, done) => {
  reply.headers(securityHeaders);
  done();
});

app.get("/hello", (request, reply) => reply.viewAsync("hello.ejs", { name: "world" }));
app.get("/list", (request, reply) => reply.viewAsync("list.ejs", { tasks }));
app.get("/database", async (request, reply) =>
  reply.viewAsync("list.ejs", { tasks: await readTasks() }),
);
app.post("/form", ({ body }, reply) =>
  reply.code(422).viewAsync("form.ejs", { values: body, errors: validate(body) }),
);
app.listen({ port, host: "127.0.0.1" });
