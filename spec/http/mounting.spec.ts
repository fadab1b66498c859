import { getRequestListener } from "@hono/node-server";
import express from "express";
import helmet from "helmet";
import { Hono } from "hono";
import { once } from "node:events";
import { createServer, type RequestListener, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { runInThisContext } from "node:vm";
import { redirect, type Settings } from "qframe";
import { command, startApp } from "../support/app";
import { loadRecipe } from "../support/recipes";
import { waitFor } from "../support/programs";
import { formType } from "./sockets";

// middie needs an ES module, which only Node's own `require` can load, outside jest's sandbox.
const load = (runInThisContext("process") as typeof process)
  .getBuiltinModule("node:module")
  .createRequire(__filename);
const Fastify = load("fastify") as typeof import("fastify");
const middie = load("@fastify/middie") as typeof import("@fastify/middie");

type Send = (path: string, init?: RequestInit) => Promise<Response>;

const servers: Server[] = [];
afterAll(() => servers.forEach((server) => server.close().closeAllConnections()));

function senderTo(server: Server): Send {
  servers.push(server);
  const { port } = server.address() as AddressInfo;
  return (path, init) => fetch(`http://127.0.0.1:${port}${path}`, { redirect: "manual", ...init });
}

async function listen(listener: RequestListener) {
  const server = createServer(listener).listen(0, "127.0.0.1");
  await once(server, "listening");
  return senderTo(server);
}

function guest(settings?: Settings) {
  return startApp({
    settings,
    files: {
      "application.ini": "[/tag/:name]\ncontroller = Tag\n[/save]\ncontroller = Save",
      "views/home.ejs": `<%= url("Tag", { name: "a b" }) %> <%= url("/site.css") %> <%= message %>`,
      "views/tag.ejs": "<%= name %>",
      "public/site.css": "p {}",
      "public/help/index.html": "Help",
    },
    commands: [
      command("Home"),
      command("Tag", (request) => request.saveVar("name", request.getParam("name"))),
      command("Save", (request) => {
        request.setCookie("seen", "yes");
        request.setMessage(`Saved ${request.getParam("title")}`);
      }),
    ],
    init({ dispatcher }) {
      dispatcher.addCondition("Home", "home");
      dispatcher.addCondition("Tag", "tag");
      dispatcher.addCondition("Save", redirect("Home"));
    },
  });
}

const form = { method: "POST", headers: formType, body: "title=Malm%C3%B6" };

/** Each host echoes a POST to /shop/own, and can be told to read bodies before qframe does. */
const hosts = {
  async Express(readsBodies = false) {
    const { controller, logs } = await guest();
    const app = express();
    if (readsBodies) app.use(express.urlencoded());
    app.use("/shop", controller.handler);
    app.post("/shop/own", async (request, response) => void response.send(await text(request)));
    app.get("/shopping", (_, response) => void response.send("host"));
    return { send: await listen(app), logs };
  },

  async Fastify(readsBodies = false) {
    const { controller, logs } = await guest();
    const app = Fastify();
    await app.register(middie, readsBodies ? { hook: "preHandler" } : {});
    app.use("/shop", controller.handler);
    app.addContentTypeParser(formType["content-type"], { parseAs: "string" }, (_, body, done) =>
      done(null, body),
    );
    app.post("/shop/own", async (request) => request.body);
    if (readsBodies) app.post("/shop/*", async () => "");
    app.get("/shopping", async () => "host");
    await app.listen({ port: 0, host: "127.0.0.1" });
    return { send: senderTo(app.server), logs };
  },

  async Hono(readsBodies = false) {
    const { controller, logs } = await guest({ basePath: "/shop" });
    const app = new Hono();
    if (readsBodies) app.use(async (context, next) => (await context.req.text(), next()));
    app.post("/shop/own", async (context) => context.text(await context.req.text()));
    app.mount("/shop", controller.fetch, { replaceRequest: false });
    app.get("/shopping", (context) => context.text("host"));
    const send: Send = async (path, init) => app.request(path, init);
    return { send, logs };
  },
};

describe.each(Object.entries(hosts))("mounted under a path in %s", (_, start) => {
  let send: Send;
  const textAt = async (path: string, init?: RequestInit) => (await send(path, init)).text();
  beforeAll(async () => ({ send } = await start()));

  test.each(["/shop", "/shop/", "/shop?x=1", "/shop/index.php?cmd=home"])(
    "links on %s keep the prefix",
    async (path) => expect(await textAt(path)).toBe("/shop/tag/a%20b /shop/site.css "),
  );

  test.each(["shop", "in/out", "100%", "%41", "Malmö", "a?b#c"])(
    "the segment %s is decoded once",
    async (name) => expect(await textAt(`/shop/tag/${encodeURIComponent(name)}`)).toBe(name),
  );

  test("a redirect and its cookies keep the prefix", async () => {
    const { status, headers } = await send("/shop/save", form);
    expect([status, headers.get("location")]).toEqual([303, "/shop/"]);
    const cookies = headers.getSetCookie();
    expect(cookies).toEqual(Array(2).fill(expect.stringContaining("; Path=/shop;")));
    const cookie = cookies.map((each) => each.split(";")[0]).join("; ");
    expect(await textAt("/shop/", { headers: { cookie } })).toContain("Saved Malmö");
  });

  test("files are served, and a folder's redirect keeps the prefix", async () => {
    expect(await textAt("/shop/site.css")).toBe("p {}");
    expect((await send("/shop/help?a=1")).headers.get("location")).toBe("/shop/help/?a=1");
  });

  test("the host's routes get their bodies, and none of our headers or refusals", async () => {
    const headers = { ...formType, origin: "https://other.test" };
    const own = await send("/shop/own", { ...form, headers });
    expect(await own.text()).toBe(form.body);
    expect(own.headers.has("x-frame-options")).toBe(false);
    expect(await textAt("/shopping")).toBe("host");
  });

  test("a body that the host has read is an error that names the cause", async () => {
    const { send, logs } = await start(true);
    expect((await send("/shop/save", form)).status).toBe(500);
    expect(logs.map(({ err }) => err)).toEqual([
      expect.objectContaining({ code: "QF_BODY_CONSUMED" }),
    ]);
  });
});

test("Express routers nest, and a mount path may have a parameter", async () => {
  const { controller } = await guest();
  const send = await listen(
    express().use("/a", express.Router().use("/:team", controller.handler)),
  );
  expect(await (await send("/a/r%C3%B6d")).text()).toContain("/a/r%C3%B6d/site.css");
});

test("the host's cookies and Vary are kept beside ours", async () => {
  const { controller } = await guest();
  const app = express().use((_, response, next) => {
    response.cookie("host", "1").vary("Origin");
    next();
  });
  const { headers } = await (await listen(app.use(controller.handler)))("/save", form);
  const names = headers.getSetCookie().map((cookie) => cookie.split("=")[0]);
  expect(names.sort()).toEqual(["host", "qframe.message", "seen"]);
  expect(headers.get("vary")).toBe("Cookie, Origin");
});

describe("under helmet", () => {
  const names = ["x-frame-options", "referrer-policy", "cache-control"];
  async function headersOf(settings?: Settings) {
    const { controller } = await guest(settings);
    const app = express()
      .use(helmet({ xFrameOptions: { action: "deny" } }))
      .use((_, response, next) => (response.set("cache-control", "no-store"), next()));
    const { headers } = await (await listen(app.use(controller.handler)))("/save", form);
    expect(headers.get("content-security-policy")).toContain("default-src 'self'");
    return names.map((name) => headers.get(name));
  }

  test("the host's headers beat qframe's defaults", async () => {
    expect(await headersOf()).toEqual(["DENY", "no-referrer", "private, no-store"]);
  });

  test("the app's own setting beats the host's", async () => {
    const headers = { "x-frame-options": "SAMEORIGIN" };
    expect(await headersOf({ headers })).toEqual([
      "SAMEORIGIN",
      "no-referrer",
      "private, no-store",
    ]);
  });
});

test("a request id that the host has set is the one in the log", async () => {
  const { controller, logs } = await guest({ accessLog: true });
  const send = await listen((request, response) =>
    controller.handler(request, response.setHeader("x-request-id", "host-1")),
  );
  expect((await send("/")).headers.get("x-request-id")).toBe("host-1");
  expect(await waitFor("the entry", () => logs[0])).toMatchObject({ requestId: "host-1" });
});

test.each([
  [["loopback"], true, "203.0.113.7"],
  [[], false, "127.0.0.1"],
])("under Hono's Node server, trustProxy %j decides on Secure", async (trustProxy, secure, ip) => {
  const { controller, logs } = await guest({ basePath: "/shop", trustProxy, accessLog: true });
  const app = new Hono().mount("/shop", controller.fetch, { replaceRequest: false });
  const send = await listen(getRequestListener(app.fetch, { overrideGlobalObjects: false }));
  const forwarded = { "x-forwarded-proto": "https", "x-forwarded-for": "203.0.113.7" };
  const { headers } = await send("/shop/save", { ...form, headers: { ...formType, ...forwarded } });
  expect(headers.getSetCookie().map((each) => each.includes("Secure"))).toEqual([secure, secure]);
  expect(logs).toMatchObject([{ ip }]);
});

describe("a Fastify hook that refuses", () => {
  async function guarded(hook: "onRequest" | "preHandler") {
    const app = Fastify();
    app.addHook(hook as "onRequest", async (request, reply) => {
      if (!request.headers.authorization) await reply.code(401).send();
    });
    return app;
  }

  async function statusesOf(app: Awaited<ReturnType<typeof guarded>>) {
    await app.listen({ port: 0, host: "127.0.0.1" });
    const send = senderTo(app.server);
    const headers = { ...formType, authorization: "yes" };
    const answers = [
      send("/shop"),
      send("/shop", { headers }),
      send("/shop/save", { ...form, headers }),
    ];
    return (await Promise.all(answers)).map(({ status }) => status);
  }

  test.each([
    ["onRequest", 401],
    ["preHandler", 200],
  ] as const)("at %s, with middie, gives %d", async (hook, status) => {
    const app = await guarded(hook);
    await app.register(middie);
    app.use("/shop", (await guest()).controller.handler);
    expect(await statusesOf(app)).toEqual([status, 200, 303]);
  });

  test("at preHandler holds with the manual's routes", async () => {
    const app = await guarded("preHandler");
    const { controller } = await guest({ basePath: "/shop" });
    await app.register(loadRecipe("docs/routes.md", "shopRoutes.ts").shopRoutes(controller));
    expect(await statusesOf(app)).toEqual([401, 200, 303]);
  });
});

test.each([10, 100_000])("a body of %d bytes that the host has paused is read", async (size) => {
  const { controller } = await guest({ limits: { stallMs: 5000 } });
  const app = express().use((request, _, next) => {
    request.pause();
    setTimeout(next, 20);
  });
  const send = await listen(app.use(controller.handler));
  expect((await send("/save", { ...form, body: "title=".padEnd(size, "x") })).status).toBe(303);
});

test("a body that the host has had decoded is an error, not other text", async () => {
  const { controller, logs } = await guest();
  const send = await listen((request, response) =>
    controller.handler(request.setEncoding("utf8"), response),
  );
  expect((await send("/save", { ...form, body: "title=é" })).status).toBe(500);
  expect(logs).toMatchObject([{ err: { code: "QF_BODY_CONSUMED" } }]);
});

test("without next, the handler answers 404 itself", async () => {
  const send = await listen((await guest()).controller.handler);
  expect([(await send("/")).status, (await send("/nowhere")).status]).toEqual([200, 404]);
});
