import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { redirect, type RequestHelper } from "qframe";
import { z } from "zod";
import { command, startApp, type AppPlan } from "../support/app";
import { waitFor } from "../support/programs";

function showing(text: string, run?: (request: RequestHelper) => void, plan: AppPlan = {}) {
  return startApp({
    ...plan,
    files: { "views/main.ejs": text, ...plan.files },
    commands: [command("Home", run), command("Save", (r) => r.setMessage("Saved", "success"))],
    init({ dispatcher }) {
      dispatcher.addCondition("Home", "main");
      dispatcher.addCondition("Save", redirect("Home"));
    },
  });
}

const textOf = async (...plan: Parameters<typeof showing>) =>
  (await (await showing(...plan)).send("/")).text;

test("messageKind is the message's kind, also after a redirect, or empty text", async () => {
  const { send } = await showing("<%= message %>:<%= messageKind %>:<%= locals.messageKind %>");
  const cookie = (await send("/?cmd=Save")).headers.getSetCookie()[0]!.split(";")[0]!;
  expect((await send("/", { headers: { cookie } })).text).toBe("Saved:success:success");
  expect((await send("/")).text).toBe("::");
});

test.each([
  [{ a: "</script><!-- & '\u2028" }, { a: "</script><!-- & '\u2028" }],
  [
    [2n ** 64n, new Date(0)],
    ["18446744073709551616", "1970-01-01T00:00:00.000Z"],
  ],
  [undefined, null],
])("toJson can end no script, and reads back (%#)", async (value, read) => {
  const text = await textOf("<%- toJson(value) %>", (request) => request.saveVar("value", value));
  expect(text).not.toMatch(/[<>&'\u2028]/);
  expect(JSON.parse(text)).toEqual(read);
});

describe.each(["asset", "toJson", "messageKind"])("an app's own %s", (name) => {
  test.each([["mine"], [undefined]])("wins when it is %s", async (value) => {
    const run = (request: RequestHelper) => {
      request.setMessage("Saved", "success");
      request.saveVar(name, value);
    };
    expect(await textOf(`<%= ${name} %>`, run)).toBe(value ?? "");
  });

  test("may be tested for, and declared", async () => {
    expect(await textOf(`<%= typeof ${name} %> <%= "${name}" in locals %>`)).toBe(
      "undefined false",
    );
    expect(await textOf(`<% const ${name} = 1 %><%= ${name} %>`)).toBe("1");
  });
});

describe("asset", () => {
  const files = { "public/css/my site.css": "a{}", "public/.env": "", "public/a.php": "" };
  const link = '<%- asset("/css/my site.css") %>';

  test("gives a URL that is cached for a year, unlike one with another hash or none", async () => {
    const { send } = await showing(link, undefined, { files, settings: { basePath: "/app" } });
    const url = (await send("/app/")).text;
    expect(url).toMatch(/^\/app\/css\/my%20site\.css\?v=[\da-f]{12}$/);
    const answers = await Promise.all(
      [url, url.replace(/=.*/, "=000000000000"), url.split("?")[0]!].map((each) => send(each)),
    );
    expect(answers.map(({ text, headers }) => [text, headers.get("cache-control")])).toEqual([
      ["a{}", "public, max-age=31536000, immutable"],
      ["a{}", "public, max-age=0"],
      ["a{}", "public, max-age=0"],
    ]);
  });

  test("gives a URL that another process of the app caches too", async () => {
    const url = await textOf(link, undefined, { files });
    const other = await showing("", undefined, { files });
    expect((await other.send(url)).headers.get("cache-control")).toContain("immutable");
  });

  test.each([true, false])("follows a change of the file (dev: %s)", async (dev) => {
    const { send, root } = await showing(link, undefined, { files, dev });
    const before = (await send("/")).text;
    writeFileSync(join(root, "public/css/my site.css"), "b{ }");
    if (!dev) await waitFor("a new URL", async () => (await send("/")).text !== before);
    expect((await send("/")).text).not.toBe(before);
    expect((await send(before)).headers.get("cache-control")).toBe("public, max-age=0");
  });

  test("keeps a query and a fragment, and needs no slash", async () => {
    expect(await textOf('<%- asset("css/my site.css?a=1#top") %>', undefined, { files })).toMatch(
      /^\/css\/my%20site\.css\?a=1&v=\w+#top$/,
    );
  });

  test.each([
    ["/css/my sight.css", 'Did you mean "css/my site.css"?'],
    ...["/../views/main.ejs", "/.env", "/a.php", "/css", "/"].map((path) => [
      path,
      "names no file",
    ]),
  ])("of %s is an error", async (path, message) => {
    const { send, logs } = await showing(`<%= asset("${path}") %>`, undefined, { files });
    expect((await send("/")).status).toBe(500);
    expect(logs[0].err).toMatchObject({
      message: expect.stringContaining(message!),
      cause: { code: "QF_NO_URL" },
    });
  });
});

test("url() writes objects, lists and dates so that readQuery reads them back", async () => {
  const Query = z.object({
    filter: z.object({
      soil: z.string(),
      note: z.string().nullable(),
      open: z.boolean(),
      tags: z.array(z.string()),
    }),
    sort: z.array(z.object({ by: z.string(), down: z.boolean() })),
    since: z.coerce.date(),
    page: z.number(),
  });
  const data = {
    filter: { soil: "clay & sand", note: null, open: false, tags: ["a", "b"] },
    sort: [
      { by: "name", down: true },
      { by: "age", down: false },
    ],
    since: new Date("2031-03-30T01:30:00.123Z"),
    page: 1,
  };
  let read: unknown;
  const { send } = await showing('<%- url("Home", { ...data, page: 2 }) %>', async (request) => {
    const query = await request.readQuery(Query);
    read = query.valid && query.data;
    request.saveVar("data", read || data);
  });
  const url = (await send("/")).text;
  expect((await send(url)).text).toBe(url);
  expect(read).toEqual({ ...data, page: 2 });
});

test("errors/xxx.ejs shows each code that has no page of its own", async () => {
  const files = {
    "views/errors/xxx.ejs": "any <%= error.status %>",
    "views/errors/xxx.de.ejs": "jede <%= error.status %>",
    "views/errors/404.ejs": "lost",
  };
  const { send } = await showing("<%= 1n + 1 %>", undefined, {
    files,
    settings: { languages: ["en", "de"] },
  });
  const pages = [send("/"), send("/de/", { method: "PUT" }), send("/nowhere")];
  expect((await Promise.all(pages)).map(({ text }) => text)).toEqual([
    "any 500",
    "jede 405",
    "lost",
  ]);
  await expect(startApp({ files: { "views/errors/xxx.ejs": "<%" } })).rejects.toThrow("xxx.ejs:1");
});
