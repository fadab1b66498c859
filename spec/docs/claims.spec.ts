import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import * as qframe from "qframe";
import { defaultLimits } from "../../framework/http/limits";
import { command, folderWith, startApp } from "../support/app";
import { pages, readPage, repository } from "../support/manual";
import { compileRecipe } from "../support/recipes";

const { Command, RequestHelper } = qframe;

function sectionOf(page: string, heading: string) {
  return readPage(page).split(`\n## ${heading}\n`)[1]!.split("\n## ")[0]!;
}

/** The cells of each table row that starts with code, without the backticks of the first. */
function rowsOf(text: string) {
  return [...text.matchAll(/^\| `(.+?)` +\|(.*)\|$/gm)].map(([, name, rest]) => [
    name!,
    ...rest!.split("|").map((cell) => cell.trim()),
  ]);
}

test("each install command names this version", () => {
  const { version } = require("../../package.json");
  const named = pages.flatMap((page) => readPage(page).match(/qframe-[\d.]+tgz/g) ?? []);
  expect([...new Set(named)]).toEqual([`qframe-${version}.tgz`]);
});

test("each method of the request that the manual calls exists, and each is listed", () => {
  const methods = Object.getOwnPropertyNames(RequestHelper.prototype).filter(
    (name) => name !== "constructor",
  );
  const called = pages.flatMap((page) => readPage(page).match(/(?<=`request\.)\w+/g) ?? []);
  expect(called.length).toBeGreaterThan(20);
  expect(called.filter((name) => !methods.includes(name))).toEqual([]);
  const listed = sectionOf("docs/commands.md", "The request");
  expect(methods.filter((name) => !listed.includes(`\`${name}`))).toEqual([]);
});

test("the table of limits has each limit, with its default", () => {
  const units: Record<string, number> = { MiB: 2 ** 20, s: 1000 };
  const shown = rowsOf(sectionOf("docs/settings.md", "Limits")).map(([name, value]) => {
    const [number, unit = ""] = value!.replace(",", "").split(" ");
    return [name, Number(number) * (units[unit] ?? 1)];
  });
  expect(Object.fromEntries(shown)).toEqual(defaultLimits);
});

test("the table of settings has each setting of the API report", () => {
  const [members] = /(?<=interface Settings \{)[^]*?\n\}/.exec(readPage("docs/api-report.md"))!;
  const shown = rowsOf(sectionOf("docs/settings.md", "Settings")).map(([name]) => name);
  expect(shown.sort()).toEqual(members.match(/(?<=^ {2,4})\w+(?=\?:)/gm)!.sort());
});

test("the table of the program has each of its commands", () => {
  const args = ["--import", "tsx", "framework/cli/main.ts", "--help"];
  const help = execFileSync(process.execPath, args, { cwd: repository, encoding: "utf8" });
  const names = help.split(/Commands:|Examples:/)[1]!.match(/(?<=^ {2})\w+/gm)!;
  const table = readPage("docs/cli.md").split("\n## ")[0]!;
  expect([...table.match(/(?<=^\| `)\w+/gm)!, "help"].sort()).toEqual(names.sort());
});

test("each status has the value and the HTTP code that its table gives", async () => {
  const rows = rowsOf(sectionOf("docs/commands.md", "Statuses"));
  const valueOf = (name: string) => Command[name as "CMD_ERROR"];
  const { post } = await startApp({
    files: { "views/main.ejs": "" },
    commands: [command("Home", (request) => valueOf(request.getParam("name")!))],
    init: ({ dispatcher }) => dispatcher.addCondition("Home", "main"),
  });
  expect(rows).toHaveLength(5);
  for (const [name, value, code] of rows) {
    const { status } = await post("/", `name=${name}`);
    expect([name, valueOf(name!), status]).toEqual([name, Number(value), parseInt(code!)]);
  }
});

describe("the life of a request", () => {
  async function stepsOf(path: string, init?: RequestInit) {
    const steps: string[] = [];
    const guards = [() => (steps.push("guards"), !path.includes("refuse"))];
    const { send } = await startApp({
      files: { "public/site.css": "" },
      commands: [command("Home", () => void steps.push("command"), { guards })],
      settings: { limits: { bodyBytes: 10 } },
      init(app) {
        app.addWrapper((_, next) => (steps.push("wrappers"), next()));
        app.addFilter(() => void steps.push("filters"));
        const target = qframe.respond(() => (steps.push("target"), new Response("")));
        app.dispatcher.addCondition("Home", target);
      },
    });
    return [(await send(path, init)).status, ...steps];
  }

  test("has the steps of the page, in its order", async () => {
    const shown = readPage("docs/request.md").match(/(?<=^\d\. \*\*The )\w+/gm)!;
    const seen = shown.filter((step) => step !== "route" && step !== "conditions");
    expect(await stepsOf("/")).toEqual([200, ...seen]);
  });

  test.each([
    ["a file", "/site.css", {}, [200]],
    ["no route", "/nowhere", {}, [404, "filters"]],
    [
      "another site",
      "/",
      { method: "POST", headers: { origin: "http://b.test" } },
      [403, "filters"],
    ],
    ["a large body", "/", { method: "POST", body: "a".repeat(11) }, [413, "filters"]],
    ["a wrong method", "/", { method: "PUT" }, [405, "filters"]],
    ["a refusal", "/?refuse", {}, [403, "wrappers", "filters", "guards"]],
  ])("ends early for %s", async (_, path, init, expected) => {
    expect(await stepsOf(path, init)).toEqual(expected);
  });
});

test("the example that keeps an upload writes it under a name of its own", () => {
  const cwd = folderWith();
  const program = `${compileRecipe("docs/forms.md", "uploads.ts")}
    keep(new File(["agenda"], "../x.txt")).then(console.log);`;
  const env = { ...process.env, NODE_PATH: join(repository, "node_modules") };
  const path = execFileSync(process.execPath, ["-e", program], {
    cwd,
    env,
    encoding: "utf8",
  }).trim();
  expect(path).toMatch(/^data\/uploads\/[\da-f-]{36}$/);
  expect(readFileSync(join(cwd, path), "utf8")).toBe("agenda");
});
