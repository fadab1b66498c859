import { cpSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { Controller } from "qframe";
import { openDatabase, sql } from "qframe/database";
import { createTestClient, type TestClient } from "qframe/testing";
import { Folder, usePackage, type Project } from "../cli/project";
import { newApp, weakenHashes } from "../generators/projects";
import { origin, Site } from "../generators/Site";
import { folderWith, memoryLogger } from "../support/app";
import { describeWithChromium } from "../support/browser";
import { blocksOf, readPage, repository } from "../support/manual";
import { describeWith, waitFor } from "../support/programs";
import { applyDiff, writeListing } from "./listings";

const page = "docs/recipes.md";
const [setUp, ...blocks] = blocksOf(page);
const email = "ada@example.com";
const dune = { title: "Dune", author: "Herbert" };

let project: Project;
let generated: string;
let client: TestClient;
let built: Promise<string> | undefined;

function follow(folder: Folder, steps: typeof blocks) {
  for (const { language, code } of steps) {
    if (language === "diff") applyDiff(folder, code);
    if (language === "ts" || language === "ejs") writeListing(folder, code);
    const [, from, to] = /^cp (\S+) (\S+)\/$/m.exec(code) ?? [];
    if (from) cpSync(join(repository, from), folder.path(`${to}/${from.split("/").at(-1)}`));
  }
}

const load = (name: string) => require(project.path(name));
const options = () => ({
  root: project.root,
  settings: { logger: memoryLogger().logger, session: { secret: "s".repeat(32) } },
});
const build = () => (built ??= project.succeed("build"));
const addBook = (values = dune) => client.post("/books/new", values);

usePackage();

beforeAll(async () => {
  project = await newApp();
  for (const line of setUp!.code.trim().split("\n").slice(1)) {
    await project.succeed(...line.split(" ").slice(2));
  }
  weakenHashes(project);
  cpSync(project.root, (generated = folderWith()), { recursive: true });
  follow(project, blocks);
}, 400_000);

beforeEach(async () => {
  process.env.DATABASE_URL = `sqlite:${folderWith()}/app.db`;
  client = await createTestClient(new (load("app.ts").default)(), options());
  await load("spec/users.ts").signInAs(client, email);
});

afterEach(() => client.close());

test("each recipe's changes fit the generated app without the others", () => {
  const lines = readPage(page).split("\n");
  const recipeAt = (line: number) => lines.slice(0, line).findLast((one) => one.startsWith("## "));
  const recipes = new Set(blocks.map(({ line }) => recipeAt(line)));
  expect(recipes.size).toBe(9);
  for (const recipe of recipes) {
    const copy = new Folder(folderWith());
    cpSync(generated, copy.root, { recursive: true });
    const steps = blocks.filter(({ line }) => recipeAt(line) === recipe);
    expect(() => follow(copy, steps)).not.toThrow();
  }
});

test("the app with all recipes builds, and check has no warning", async () => {
  expect(await build()).toContain("No problems found.");
}, 400_000);

test("paging shows each author once, and the last page for one past the end", async () => {
  const authors = Array.from({ length: 21 }, (_, i) => `Author ${10 + i}`);
  for (const author of [...authors, authors[0]!]) await addBook({ title: "A", author });
  const listed = ({ text }: { text: string }) => text.match(/Author \d+/g)!;
  const first = await client.get("/authors?page=-3");
  expect([...listed(first), ...listed(await first.click("Next"))]).toEqual(authors);
  expect(listed(await client.get("/authors?page=99"))).toEqual(["Author 30"]);
});

test("a cover is kept, replaced and sent back, and one of a wrong type is refused", async () => {
  const form = await (await addBook()).click("Upload a cover");
  const upload = (body: string, type: string) =>
    form.submit({ cover: new File([body], "../ü.png", { type }) }, { button: "Upload" });
  expect((await client.get("/books/1/cover")).status).toBe(404);
  expect((await upload("<script>", "text/html")).text).toContain("Use PNG or JPEG.");
  expect((await upload("x".repeat(2 ** 21 + 1), "image/png")).text).toContain("Keep it to 2 MiB.");
  await upload("first", "image/jpeg");
  expect((await upload("second", "image/png")).url).toBe("/books/1");

  const { text, headers } = await client.get("/books/1/cover");
  expect([text, headers.get("content-type")]).toEqual(["second", "image/png"]);
  expect(headers.get("content-disposition")).toMatch(/^inline/);
  await client.setSession({});
  expect((await client.get("/books/1/cover")).url).toMatch(/^\/sign-in/);
});

test("the CSV file quotes text, and no cell of it starts a formula", async () => {
  await addBook({ title: '=HYPERLINK("x")', author: "@a" });
  await addBook({ title: "-1+1", author: "+b" });
  await addBook({ title: "Tea, <hot>", author: "Zoë" });
  const { text, headers } = await client.get("/books.csv");
  expect(headers.get("content-disposition")).toMatch(/^attachment; filename="?books.csv/);
  expect(text.replace("\uFEFF", "").split("\r\n")).toEqual([
    `"id","title","author"`,
    `1,"'=HYPERLINK(""x"")","'@a"`,
    `2,"'-1+1","'+b"`,
    `3,"Tea, <hot>","Zoë"`,
    "",
  ]);
});

test("the form for htmx loads whole pages without it", async () => {
  const book = await addBook();
  const refused = await book.submit({ title: " " }, { button: "Rename" });
  expect([refused.status, refused.view]).toEqual([422, "books/show"]);
  expect((await refused.submit({ title: "Emma" })).text).toContain("<title>Emma</title>");
});

describeWithChromium("with htmx", (newPage) => {
  test("a book is renamed in place", async () => {
    await addBook();
    const controller = await Controller.create(new (load("app.ts").default)(), options());
    try {
      const { url } = await controller.listen({ port: 0 });
      const tab = await newPage();
      await tab.goto(new URL("/books/1", url).href);
      await tab.fill("[name=email]", email);
      await tab.fill("[name=password]", load("spec/users.ts").password);
      await tab.press("[name=password]", "Enter");
      await tab.waitForURL("**/books/1");
      await tab.evaluate("window.isSamePage = true");
      for (const [title, shown] of [
        [" ", "text=Fill this in."],
        ["Emma", "h1:text('Emma')"],
      ]) {
        await tab.fill("[name=title]", title!);
        await tab.click("button:text('Rename')");
        await tab.waitForSelector(shown!);
        await tab.waitForSelector(".htmx-swapping, .htmx-settling", { state: "detached" });
      }
      expect(await tab.evaluate("window.isSamePage")).toBe(true);
      expect(await tab.locator("main").count()).toBe(1);
    } finally {
      await controller.close();
    }
  });
});

test("a book is mailed, as plain text, to a confirmed address only", async () => {
  await addBook({ title: "Q&A", author: "Ann" });
  await build();
  const site = new Site();
  try {
    await site.start(project, process.env.DATABASE_URL!);
    const bob = await site.member("bob@example.com");
    expect((await bob.post("/books/1/mail")).status).toBe(403);
    await site.db.updateTable("users").set({ confirmed: 1 }).execute();
    expect((await bob.post("/books/1/mail")).location).toBe("/books/1");
    expect(
      await waitFor("the mail", () => site.mails.find(({ text }) => text.includes("Ann:"))),
    ).toEqual({
      to: "bob@example.com",
      text: expect.stringContaining(`Q&A, by Ann:\r\n${origin}/books/1`),
    });
  } finally {
    await site.stop();
  }
}, 400_000);

test("the API answers in JSON, and only to the latest token", async () => {
  const issue = async () => (await client.run("IssueToken", { email })).message;
  const [old, token] = [await issue(), await issue()];
  const call = async (path: string, body?: object, bearer = token) => {
    const json = "application/json";
    const headers = { authorization: `Bearer ${bearer}`, accept: json, "content-type": json };
    const { status, text } = await (body
      ? client.post(path, JSON.stringify(body), { headers })
      : client.get(path, { headers }));
    return [status, JSON.parse(text)];
  };
  expect(await call("/api/books", dune)).toEqual([201, { id: 1 }]);
  expect(await call("/api/books/1")).toMatchObject([200, { book: dune }]);
  expect(await call("/api/books/2")).toMatchObject([404, { title: "Not Found" }]);
  expect(await call("/api/books", { title: "Emma" })).toEqual([
    422,
    { errors: { author: ["Fill this in."] } },
  ]);
  for (const wrong of [old, ""]) expect((await call("/api/books", dune, wrong))[0]).toBe(401);
});

test("only a librarian sees the link that deletes, and passes its guard", async () => {
  expect((await addBook()).text).not.toContain("/books/1/delete");
  await client.run("SetRoles", { email, role: "treasurer" });
  expect((await client.post("/books/1/delete")).status).toBe(403);

  await client.run("SetRoles", { email, role: ["librarian", "treasurer"] });
  const question = await (await client.get("/books/1")).click("Delete");
  expect((await question.submit({}, { button: "Delete" })).text).toContain("is deleted");

  await client.run("SetRoles", { email });
  expect((await client.post("/books/1/delete")).status).toBe(403);
  await client.setSession({});
  expect((await client.get("/books/1/delete")).url).toMatch(/^\/sign-in/);
});

test("texts follow the path's language, and else the browser's", async () => {
  expect((await client.post("/de/books/new", dune)).text).toContain("Das Buch ist eingetragen.");
  expect((await client.get("/books")).text).toMatch(/<h1>Books[^]*1 book</);
  const german = await client.get("/books", { headers: { "accept-language": "de-CH" } });
  expect(german.text).toMatch(/<html lang="de">[^]*<h1>Bücher[^]*1 Buch</);
  expect((await german.click("English")).text).toContain('<html lang="en">');
});

describeWith(["flock"], "flock")("the line for cron", () => {
  test("writes a whole copy of the database, also over an earlier one", async () => {
    await addBook();
    await build();
    const { code } = blocks.find(({ language }) => language === "crontab")!;
    const line = code.slice(code.indexOf("cd ")).replace("/srv/books", `"${project.root}"`);
    // In production, the app's own database has made this folder.
    project.write({ "data/.keep": "" });
    const { DATABASE_URL } = process.env;
    const ended = await project.spawn("sh", ["-ec", line + line], { DATABASE_URL }).ended;
    expect(ended).toMatchObject({ code: 0, stdout: expect.stringContaining("Wrote data/") });

    const [name] = readdirSync(project.path("data/backups"));
    const copy = await openDatabase(`sqlite:${project.path(`data/backups/${name}`)}`);
    const { rows } = await sql`select title, author from books`.execute(copy);
    await copy.destroy();
    expect(rows).toEqual([dune]);
  }, 400_000);
});
