import { json, type RequestHelper, type Settings } from "qframe";
import { command, startApp } from "../support/app";

const files = {
  "application.ini": "[/reset]\ncontroller = Mail",
  "views/mail/reset.ejs": "<p><%= name %></p>",
  "views/mail/reset.txt.ejs": '<% layout("frame") %>Hi <%= name %> <%- include("link") %>',
  "views/mail/reset.txt.de.ejs": 'Hallo <%= name %> <%= language %> <%- include("link") %>',
  "views/mail/link.ejs": '<%= url("Mail", { a: 1, b: 2 }, { absolute: true }) %>',
  "views/mail/frame.ejs": "[<%= body %>]",
  "views/names.ejs": "<%= Object.keys(locals).sort() %>",
  "views/own.ejs": "<%= [message, form, body] %>",
  "views/saved.ejs": "<%= secret %>",
};
const name = "Ann & <Bo>";
const usual = { origin: "https://Example.com/", basePath: "/app", languages: ["en", "de"] };

/** What `run` resolves to during a request, or the code and message of its error. */
async function during(
  run: (request: RequestHelper) => unknown,
  path = "/app/reset",
  settings: Settings = usual,
) {
  const { send } = await startApp({
    files,
    settings,
    commands: [
      command("Mail", async (request) => {
        request.saveVar("secret", "x");
        const attempt = (async () => run(request))();
        request.saveVar("result", await attempt.catch((error) => `${error.code} ${error.message}`));
      }),
    ],
    init: ({ dispatcher }) => dispatcher.addCondition("Mail", json("result")),
  });
  return JSON.parse((await send(path, { headers: { host: "other.example" } })).text).result;
}

test("a view is escaped as a page is", async () => {
  expect(await during((r) => r.render("mail/reset", { name }))).toBe("<p>Ann &amp; &lt;Bo&gt;</p>");
});

test("a .txt view is not, in its includes and layout either, and the next view is again", async () => {
  const both = async (r: RequestHelper) => [
    await r.render("mail/reset.txt", { name }),
    await r.render("mail/link"),
  ];
  expect(await during(both)).toEqual([
    "[Hi Ann & <Bo> https://example.com/app/reset?a=1&b=2]",
    "https://example.com/app/reset?a=1&amp;b=2",
  ]);
});

test("as a page, a .txt view is escaped", async () => {
  const { send } = await startApp({
    files: { "views/a.txt.ejs": '<%= "<" %>' },
    commands: [command("Home")],
    init: ({ dispatcher }) => dispatcher.addCondition("Home", "a.txt"),
  });
  expect((await send("/")).text).toBe("&lt;");
});

test.each([
  ["/app/de/reset", undefined],
  ["/app/en/reset", "DE"],
])("at %s, with the language %s, the view and its links are German", async (path, language) => {
  expect(await during((r) => r.render("mail/reset.txt", { name: "Åsa" }, { language }), path)).toBe(
    "Hallo Åsa de https://example.com/app/de/reset?a=1&b=2",
  );
});

test("the view sees its data under any name, and nothing that the request saved", async () => {
  expect(await during((r) => r.render("names", { a: 1 }))).toBe("a,language,url");
  expect(await during((r) => r.render("own", { message: 1, form: 2, body: 3 }))).toBe("1,2,3");
  expect(await during((r) => r.render("saved"))).toMatch(
    /^QF_VIEW_FAILED views\/saved\.ejs:1: secret is not defined/,
  );
});

test.each<[(request: RequestHelper) => unknown, RegExp]>([
  [(r) => r.render("mail/rest"), /^QF_MISSING_VIEW .*Did you mean "mail\/reset"/],
  [(r) => r.render("../application.ini"), /^QF_MISSING_VIEW .*is outside views/],
  [(r) => r.render("names", {}, { language: "fr" }), /^QF_MISSING_VIEW .*"fr".*It has en, de/],
])("a wrong use says what is wrong (%#)", async (run, message) => {
  expect(await during(run)).toMatch(message);
});

describe("an absolute URL", () => {
  test("of a path starts with the origin too", async () => {
    expect(await during((r) => r.url("/a.png", {}, { absolute: true }))).toBe(
      "https://example.com/app/a.png",
    );
  });

  test("needs the setting, whatever Host says", async () => {
    expect(await during((r) => r.url("Mail", {}, { absolute: true }), "/reset", {})).toMatch(
      /^QF_NO_URL .*configure\(\{ origin/,
    );
  });

  test.each(["example.com", "https://example.com/app"])("cannot start with %s", async (origin) => {
    await expect(startApp({ settings: { origin } })).rejects.toThrow(
      "origin must be a scheme and host",
    );
  });
});
