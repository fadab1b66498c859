// Fastify, tuned, with @fastify/secure-session. With KEPT set it keeps its statements, and has no Kysely.
const { randomBytes } = require("node:crypto");
const { readFileSync } = require("node:fs");
const { join } = require("node:path");
const { Eta } = require("eta");
const { escape, htmlType, port, securityHeaders } = require("../work.cjs");
const { rowsOnPage, Tasks } = require("./data.cjs");

const eta = new Eta({ cache: true, autoTrim: false, escapeFunction: escape });
for (const name of ["greet", "layout", "tasks"]) {
  eta.loadTemplate(`@${name}`, readFileSync(join(__dirname, "eta", `${name}.eta`), "utf8"));
}
const personal = { ...securityHeaders, "content-type": htmlType, vary: "Cookie" };
const headers = {
  "@greet": { ...personal, "cache-control": "private, no-cache" },
  "@tasks": { ...personal, "cache-control": "private, no-store" },
};
const send = (reply, view, data) => void reply.headers(headers[view]).send(eta.render(view, data));

const app = require("fastify")();
app.register(require("@fastify/secure-session"), { key: randomBytes(32), cookie: { path: "/" } });
app.get("/sign-in/:id", ({ session, params }, reply) => {
  session.set("userId", Number(params.id));
  session.set("name", `Visitor ${params.id}`);
  reply.send({});
});
app.get("/greet", ({ session }, reply) => send(reply, "@greet", { name: session.get("name") }));

const database =
  process.env.DATABASE_FILE && new (require("better-sqlite3"))(process.env.DATABASE_FILE);
if (database && process.env.KEPT) {
  const findUser = database.prepare("select * from users where id = ?");
  const listFor = database.prepare(
    "select id, person, summary from tasks where team = ? order by id desc limit ?",
  );
  app.get("/tasks", ({ session }, reply) => {
    const me = findUser.get(session.get("userId"));
    if (!me) return void reply.code(403).send();
    send(reply, "@tasks", { me, tasks: listFor.all(me.team, rowsOnPage) });
  });
} else if (database) {
  const { Kysely, SqliteDialect } = require("kysely");
  const tasks = new Tasks(new Kysely({ dialect: new SqliteDialect({ database }) }));
  app.get("/tasks", async ({ session }, reply) => {
    const me = await tasks.findUser(session.get("userId"));
    if (!me) return reply.code(403).send();
    send(reply, "@tasks", { me, tasks: await tasks.listFor(me) });
    return reply;
  });
}
app.listen({ port, host: "127.0.0.1" });
