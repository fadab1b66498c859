import fs, { rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Settings } from "qframe";
import { command } from "../support/app";
import { ask, serveApp } from "./sockets";

function site(routes = "", settings?: Settings) {
  return serveApp({
    settings,
    files: {
      "application.ini": routes,
      "private.txt": "private",
      "public-not/beside.txt": "private",
      "views/page.ejs": "page",
      "public/index.html": "index",
      "public/digits.txt": "0123456789",
      "public/empty.txt": "",
      "public/site.css": "p {}",
      "public/app.mjs": "1",
      "public/logo.svg": "<svg/>",
      "public/data.unknown": "?",
      "public/Malmö 100%.txt": "city",
      "public/help/index.html": "help",
      "public/images/a.png": Uint8Array.of(0x89, 0xff, 0),
      "public/.notes": "private",
      "public/.git/config": "private",
      "public/images/.well-known/x": "private",
      "public/.well-known/.hidden": "private",
      "public/.well-known/acme-challenge/t1": "token",
    },
    commands: [command("Page")],
    init: (app) => app.dispatcher.addCondition("Page", "page"),
  });
}

let app: Awaited<ReturnType<typeof site>>;
beforeAll(async () => (app = await site()));
afterEach(() => jest.restoreAllMocks());

test.each([
  ["/site.css", "text/css; charset=utf-8"],
  ["/app.mjs", "application/javascript; charset=utf-8"],
  ["/logo.svg", "image/svg+xml"],
  ["/images/a.png", "image/png"],
  ["/data.unknown", "application/octet-stream"],
])("%s has the type %s, and the standard headers", async (path, type) => {
  const { headers, bytes } = await ask(app.url, path);
  expect(headers).toMatchObject({ "content-type": type, "x-content-type-options": "nosniff" });
  expect(bytes).toEqual(fs.readFileSync(join(app.root, "public", path)));
});

test.each([
  ["/Malm%C3%B6%20100%25.txt", "city"],
  ["/.well-known/acme-challenge/t1", "token"],
  ["/help/", "help"],
  ["/help/?from=/a", "help"],
  ["/empty.txt", ""],
  ["/site.css?v=2/", "p {}"],
])("%s is served, also through fetch", async (path, text) => {
  expect(await ask(app.url, path)).toMatchObject({ status: 200, text });
  expect(await app.send(path)).toMatchObject({ status: 200, text });
});

test("a matching ETag gets 304, until the file changes", async () => {
  writeFileSync(join(app.root, "public/news.txt"), "old");
  const headers = { "if-none-match": (await ask(app.url, "/news.txt")).headers.etag! };
  expect(await ask(app.url, "/news.txt", { headers })).toMatchObject({ status: 304, text: "" });
  writeFileSync(join(app.root, "public/news.txt"), "newer");
  expect(await ask(app.url, "/news.txt", { headers })).toMatchObject({ text: "newer" });
});

test.each([
  ["bytes=2-4", { status: 206, text: "234", headers: { "content-range": "bytes 2-4/10" } }],
  ["bytes=-2", { status: 206, text: "89" }],
  ["bytes=50-", { status: 416, headers: { "content-range": "bytes */10" } }],
])("the range %s", async (range, expected) => {
  expect(await ask(app.url, "/digits.txt", { headers: { range } })).toMatchObject(expected);
});

test("HEAD has the headers of GET, and no body", async () => {
  const { headers } = await ask(app.url, "/digits.txt");
  expect(await ask(app.url, "/digits.txt", { method: "HEAD" })).toMatchObject({
    text: "",
    headers: {
      ...headers,
      date: expect.any(String),
      "x-request-id": expect.any(String),
      "content-length": "10",
    },
  });
});

test.each([
  ...["/images", "/images/", "/.well-known/", "/site.css/", "//help", "/site.css/x"],
  ...["/.notes", "/%2Enotes", "/.git/config", "/.well-known/.hidden", "/images/.well-known/x"],
  ...["/../private.txt", "/%2e%2e/private.txt", "/images/..%2F..%2Fprivate.txt"],
  ...["/images\\..\\..\\private.txt", "/.well-known/../../private.txt", `/${"long".repeat(99)}`],
])("%s is not found", async (path) => {
  expect((await ask(app.url, path)).status).toBe(404);
  expect(app.logs).toEqual([]);
});

test("a link is followed only while it stays in the folder", async () => {
  const link = (to: string, name: string) =>
    symlinkSync(join(app.root, to), join(app.root, "public", name));
  link("public/site.css", "inside.css");
  link("private.txt", "outside.txt");
  link("public-not", "folder");
  const statuses = ["/inside.css", "/outside.txt", "/folder/beside.txt"].map(
    async (path) => (await ask(app.url, path)).status,
  );
  expect(await Promise.all(statuses)).toEqual([200, 404, 404]);
});

test("a POST is never answered by a file", async () => {
  expect((await ask(app.url, "/site.css", { body: "" })).status).toBe(404);
});

test("the default command beats index.html", async () => {
  expect((await ask(app.url, "/")).text).toBe("page");
});

test("under a base path, files and a folder's redirect have the prefix", async () => {
  const { url } = await site("", { basePath: "/intranet" });
  expect((await ask(url, "/intranet/site.css")).status).toBe(200);
  expect((await ask(url, "/site.css")).status).toBe(404);
  expect(await ask(url, "/intranet/help?a=1?")).toMatchObject({
    status: 301,
    headers: { location: "/intranet/help/?a=1?" },
  });
});

describe("beside routes", () => {
  let routed: typeof app;
  const textAt = async (path: string) => (await ask(routed.url, path)).text;
  beforeAll(async () => {
    routed = await site("[/:name]\ncontroller = Page\n[*]\ncontroller = Page");
  });

  test("a file that was there at the start comes first, until it is removed", async () => {
    expect([await textAt("/site.css"), await textAt("/help/")]).toEqual(["p {}", "help"]);
    rmSync(join(routed.root, "public/site.css"));
    expect(await textAt("/site.css")).toBe("page");
  });

  test("a file added later beats only [*]", async () => {
    writeFileSync(join(routed.root, "public/late.txt"), "late");
    writeFileSync(join(routed.root, "public/images/late.txt"), "late");
    expect([await textAt("/late.txt"), await textAt("/images/late.txt")]).toEqual(["page", "late"]);
  });

  test("a request that a route answers does not touch the disk", async () => {
    await textAt("/warm");
    const spies = [fs, fs.promises].flatMap((module) =>
      Object.keys(module)
        .filter((name) => /^(l?stat|realpath|open|read(File|dir)|access|exists)(Sync)?$/.test(name))
        .map((name) => jest.spyOn(module as typeof fs, name as "stat")),
    );
    const calls = () => spies.flatMap((spy) => spy.mock.calls).length;
    expect([await textAt("/"), await textAt("/about"), calls()]).toEqual(["page", "page", 0]);
    await textAt("/digits.txt");
    expect(calls()).toBeGreaterThan(0);
  });
});
