// Express with EJS. NODE_ENV turns its view cache on, and the headers that the others lack are off.
const { join } = require("node:path");
const express = require("express");
const { port, readTasks, securityHeaders, tasks, validate } = require("./work.cjs");

const app = express().disable("x-powered-by").disable("etag");
app.set("view engine", "ejs").set("views", join(__dirname, "views", "ejs"));
app.use((request, response, next) => {
  response.set(securityHeaders);
  next();
});

app.get("/hello", (request, response) => response.render("hello", { name: "world" }));
app.get("/list", (request, response) => response.render("list", { tasks }));
app.get("/database", async (request, response) =>
  response.render("list", { tasks: await readTasks() }),
);
app.post("/form", express.urlencoded(), ({ body }, response) =>
  response.status(422).render("form", { values: body, errors: validate(body) }),
);
app.listen(port, "127.0.0.1");
