import { redirect } from "qframe";
import { chooseLanguage } from "../../framework/routing/chooseLanguage";
import { command, startApp } from "../support/app";

test.each([
  [undefined, "en de", "en"],
  ["fr", "en de", "en"],
  [",;q=,;;", "en de", "en"],
  ["DE", "en de", "de"],
  ["de, en", "en de", "de"],
  ["en;q=0.3, de ; Q=0.7", "en de", "de"],
  ["de,de-DE;q=0.8", "de-DE de-AT", "de-DE"],
  ["de,de-DE;q=0.8", "de-AT de-DE", "de-DE"],
  ["zh-Hant-TW,en;q=0.5", "en zh-Hant", "zh-Hant"],
  ["zh-Hant-TW", "en zh zh-Hant", "zh-Hant"],
  ["de-CH, en;q=0.9", "en de", "de"],
  ["pt", "en pt-BR", "pt-BR"],
  ["pt_BR", "en pt-PT pt-BR", "pt-BR"],
  ["pt-PT", "en pt-BR", "pt-BR"],
  ["pt-PT, *;q=0.1", "en pt-BR", "pt-BR"],
  ["pt-PT, es;q=0.5", "en pt-BR es", "es"],
  ["den", "en de", "en"],
  ["en;q=0", "en-GB de", "de"],
  ["de-AT, de;q=0", "en de de-AT", "de-AT"],
  ["*, en;q=0.5", "en de", "de"],
  ["*, de", "en de", "de"],
  ["*;q=0", "en de", "en"],
  ["zh-CN,zh;q=0.9", "en zh-Hant zh-Hans", "zh-Hans"],
  ["zh", "en zh-Hant zh-Hans", "zh-Hans"],
  ["zh-TW,zh;q=0.9,en;q=0.8", "en zh-Hans zh-Hant", "zh-Hant"],
  ["zh-TW,en;q=0.8", "en zh-Hans zh-Hant", "zh-Hant"],
  ["zh-TW,zh;q=0.9", "en zh zh-Hant", "zh-Hant"],
  ["zh-HK,zh;q=0.9", "en zh-CN zh-TW", "zh-TW"],
  ["zh-Hans-SG", "en zh-TW zh-CN", "zh-CN"],
  ["zh-TW", "en zh-Hans", "zh-Hans"],
  ["sr-RS", "en sr-Latn sr-Cyrl", "sr-Cyrl"],
  ["en-AU,en;q=0.9", "de en-US en-GB", "en-GB"],
  ["es-MX,es;q=0.9", "en es-ES es-419", "es-419"],
  ["es-MX,es;q=0.9", "en es es-419", "es-419"],
  ["de-CH", "en de-AT de", "de"],
  ["pt", "en pt-PT pt-BR", "pt-BR"],
  ["pt-AO", "en pt-BR pt-PT", "pt-PT"],
  ["iw, en;q=0.5", "en he", "he"],
  ["no", "en nb", "nb"],
  ["nb-NO,nb;q=0.9,en;q=0.8", "en no", "no"],
  ["af, de;q=0.5", "en de", "de"],
  ["ja", "de en", "de"],
  ["en-x, 1, \u0000", "de en-a-b en-GB", "de"],
])("%j among %s is %s", (header, offered, expected) => {
  expect(chooseLanguage(header, offered.split(" "))).toBe(expected);
});

describe("an app with languages", () => {
  const links =
    '<%= [language, url("Tasks"), url("Tasks", {}, { language: "fr" }), url("/a.css")] %>';
  const app = startApp({
    settings: { languages: ["en", "de-AT", "fr"], basePath: "/app" },
    files: {
      "application.ini": "[/tasks]\ncontroller = Tasks",
      "views/main.ejs": `<%- include("title") %> ${links}`,
      "views/main.fr.ejs": "Tâches",
      "views/title.ejs": "Tasks",
      "views/title.de.ejs": "Aufgaben",
      "views/errors/404.fr.ejs": "Introuvable",
    },
    commands: [command("Home"), command("Tasks")],
    init: ({ dispatcher }) => {
      dispatcher.addCondition("Home", redirect("Tasks"));
      dispatcher.addCondition("Tasks", "main");
    },
  });
  const get = async (path: string, wanted = "fr") =>
    (await app).send(`/app${path}`, { headers: { "accept-language": wanted } });

  test.each([
    ["/tasks", "it", "en", "Accept-Language", "Tasks en,/app/tasks,/app/fr/tasks,/app/a.css"],
    ["/tasks", "fr-CA", "fr", "Accept-Language", "Tâches"],
    [
      "/de-at/tasks",
      "fr",
      "de-AT",
      null,
      "Aufgaben de-AT,/app/de-AT/tasks,/app/fr/tasks,/app/a.css",
    ],
    ["/fr/nowhere", "en", "fr", "Accept", "Introuvable"],
  ])("answers %s for a reader of %s in %s", async (path, wanted, language, vary, expected) => {
    const { text, headers } = await get(path, wanted);
    expect([text, headers.get("content-language"), headers.get("vary")]).toEqual([
      expected,
      language,
      vary,
    ]);
  });

  test("keeps the prefix over a redirect from the front door", async () => {
    expect((await get("/en")).headers.get("location")).toBe("/app/en/tasks");
  });

  test("takes no other language for a prefix", async () => {
    expect((await get("/it/tasks")).status).toBe(404);
  });
});
