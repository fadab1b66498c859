import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Command } from "qframe";
import { openDatabase, sql, type Kysely } from "qframe/database";
import { createTestClient, type Page, type TestClient } from "qframe/testing";
import App from "../../app";
import type { Tables } from "../../facade/Tables";
import { TaskFacade, type Task } from "../../facade/TaskFacade";

let folder: string;
let client: TestClient;
let db: Kysely<Tables>;
let tasks: TaskFacade;
const logger = { debug: jest.fn(), info: jest.fn(), warn: jest.fn(), error: jest.fn() };

const dsn = () => `sqlite:${join(folder, "tasks.db")}`;
const start = () => createTestClient(new App({ DATABASE_URL: dsn() }), { settings: { logger } });
const summaries = (page: Page) => (page.vars.tasks as Task[]).map((task) => task.summary);
const add = (summary: string) => tasks.setTask({ person: "Support", summary });
const breakDatabase = () => sql`alter table tasks rename to away`.execute(db);
const mendDatabase = () => sql`alter table away rename to tasks`.execute(db);

beforeEach(async () => {
  logger.error.mockClear();
  folder = mkdtempSync(join(tmpdir(), "tasks-"));
  client = await start();
  db = await openDatabase<Tables>(dsn());
  tasks = new TaskFacade(db);
});

afterEach(async () => {
  await db.destroy();
  await client.close();
  rmSync(folder, { recursive: true });
});

describe("adding a task", () => {
  test("leads to the list, with a message that shows once", async () => {
    const form = await (await client.get("/")).click("Add a task");
    expect(form).toMatchObject({ status: 200, url: "/tasks/new", view: "add" });
    expect(form.commands).toEqual([["AddTask", Command.CMD_UNPROCESSED]]);

    const list = await form.submit({ person: "Support", summary: "Answer the mail" });
    expect(list).toMatchObject({ status: 200, url: "/", view: "main" });
    for (const text of ["Task added", "Support", "Answer the mail"])
      expect(list.text).toContain(text);
    expect((await client.get("/")).text).not.toContain("Task added");
  });

  test("adds one for a double click, and another for changed text or a new form", async () => {
    const fields = { person: "Support", summary: "Same" };
    const form = await client.get("/tasks/new");
    await form.submit(fields);
    expect(summaries(await form.submit(fields))).toEqual(["Same"]);
    await form.submit({ ...fields, summary: "Changed" });
    const list = await (await client.get("/tasks/new")).submit(fields);
    expect(summaries(list)).toEqual(["Same", "Changed", "Same"]);
  });

  test("keeps it over a restart", async () => {
    await client.post("/tasks/new", { person: "Support", summary: "Stay" });
    await client.close();
    client = await start();
    expect(summaries(await client.get("/"))).toEqual(["Stay"]);
  });

  test.each([
    [{ person: "Support", summary: " \t" }, "Say what needs doing."],
    [{ person: "Support", summary: "\u200b \u2060" }, "Say what needs doing."],
    [{ summary: "Typed" }, "Say who will do it."],
    [{ person: "Support", summary: "x".repeat(256) }, "at most 255 characters"],
  ])("shows the error at its field, with what was typed (%#)", async (fields, error) => {
    const description = "Long. ".repeat(500);
    const page = await client.post("/tasks/new", { ...fields, description });
    expect(page).toMatchObject({ status: 422, view: "add" });
    expect(page.commands).toEqual([["AddTask", Command.CMD_ERROR]]);
    for (const text of [error, description, `value="${fields.summary}"`]) {
      expect(page.text).toContain(text);
    }
    expect(await tasks.getTasks()).toEqual([]);
  });

  test("drops surrounding blanks, and stores line breaks as LF", async () => {
    const description = "\r\nOne\r\n\r\n  Two \r\n";
    await client.post("/tasks/new", {
      person: " Support\u00a0",
      summary: "\tA\r\nB ",
      description,
    });
    expect(await tasks.getTask(1)).toMatchObject({
      person: "Support",
      summary: "A B",
      description: "One\n\n  Two",
    });
  });

  test("keeps the indent of a description's first line, and an avatar's whole flag", async () => {
    const fields = { person: "🇸🇪 Team", summary: "A", description: " \r\n  One\r\n  Two" };
    expect((await client.post("/tasks/new", fields)).text).toContain('data-initial="🇸🇪"');
    expect(await tasks.getTask(1)).toMatchObject({ description: "  One\n  Two" });
  });

  test("leaves markup and SQL as text", async () => {
    const text = `"></textarea><b>'); DROP TABLE tasks; --`;
    await client.post("/tasks/new", { person: text, summary: text, description: text });
    expect(await tasks.getTask(1)).toMatchObject({
      person: text,
      summary: text,
      description: text,
    });
    const search = `/?q=${encodeURIComponent(text)}`;
    for (const path of ["/", search, "/tasks/1", "/tasks/1/edit", "/tasks/1/delete"]) {
      const page = await client.get(path);
      expect(page.text).toContain("&lt;b&gt;");
      expect(page.text).not.toContain("<b>");
    }
  });
});

describe("the front door", () => {
  const fields = "cmd=AddTask&addtask_submit=true&person=Support&summary=Old+way&description=";

  test("shows the form at ?cmd=AddTask", async () => {
    expect((await client.get("/?cmd=AddTask")).view).toBe("add");
  });

  test("stores a POST to /index.php", async () => {
    expect(summaries(await client.post("/index.php", fields))).toEqual(["Old way"]);
  });

  test("stores nothing from the same fields in a GET", async () => {
    expect((await client.get(`/index.php?${fields}`)).view).toBe("add");
    expect(await tasks.getTasks()).toEqual([]);
  });

  test.each(["Nope", "../app", "TaskForm", "ShowTask"])("has no page for cmd=%s", async (cmd) => {
    expect(await client.get(`/?cmd=${cmd}`)).toMatchObject({ status: 404, view: "errors/404" });
  });
});

describe("a stored task", () => {
  beforeEach(() => add("Water the plants"));

  test("is edited in a form that ShowTask has filled", async () => {
    const form = await (await (await client.get("/")).click("Water the plants")).click("Edit");
    expect(form.commands).toEqual([
      ["ShowTask", Command.CMD_SUCCESS],
      ["EditTask", Command.CMD_UNPROCESSED],
    ]);
    const refused = await form.submit({ summary: "" });
    expect(refused).toMatchObject({ status: 422, view: "edit" });
    const shown = await refused.submit({ summary: "Feed the fish" });
    expect(shown.url).toBe("/tasks/1");
    expect(shown.vars.task).toMatchObject({ person: "Support", summary: "Feed the fish" });
  });

  test("that is deleted during an edit comes back as typed, to be added again", async () => {
    const form = await client.get("/tasks/1/edit");
    await tasks.deleteTask(1);
    const invalid = await form.submit({ person: "", description: "Precious" });
    expect(invalid.status).toBe(422);
    const refused = await invalid.submit({ person: "Office" });
    expect(refused).toMatchObject({ status: 404, view: "add" });
    expect(refused.text).toContain("Someone has deleted this task");
    expect(await tasks.getTasks()).toEqual([]);
    expect((await refused.submit()).vars.tasks).toMatchObject([
      { id: 2, person: "Office", summary: "Water the plants", description: "Precious" },
    ]);
  });

  test("is marked done and reopened, and the visitor stays on the same page", async () => {
    const open = await client.get("/?show=open");
    const after = await open.submit({}, { button: "Mark done: task 1" });
    expect(after.url).toBe("/?show=open");
    expect(summaries(after)).toEqual([]);
    expect(summaries(await after.click("Done"))).toEqual(["Water the plants"]);

    const reopened = await (await client.get("/tasks/1")).submit({}, { button: "Reopen" });
    expect(reopened).toMatchObject({ url: "/tasks/1", vars: { task: { done: false } } });
  });

  test("is not marked by a link, and marking leads to no other site", async () => {
    expect(await client.get("/tasks/1/done")).toMatchObject({ status: 405, view: "errors/xxx" });
    const page = await client.post("/tasks/1/done", { back: "//example.org" }, { follow: false });
    expect(page.headers.get("location")).toBe("/");
  });

  test("is deleted only after a confirmation", async () => {
    const question = await (await client.get("/tasks/1")).click("Delete");
    expect(await tasks.getTask(1)).toBeDefined();
    expect((await question.submit()).text).toContain("Task deleted");
    expect(await tasks.getTask(1)).toBeUndefined();
  });

  test("with NULLs still has a link and a page", async () => {
    await tasks.setTask({ person: null, summary: null });
    const page = await (await client.get("/")).click("(no summary)");
    expect(page.text).toContain("Unassigned");
    expect(page.text).toContain("No description.");
    expect((await page.click("Edit")).text).not.toContain("null");
  });
});

test("an unknown id is not found", async () => {
  expect((await client.get("/tasks/7")).commands).toEqual([["ShowTask", Command.CMD_NOT_FOUND]]);
  for (const path of ["/tasks/7", "/tasks/7/edit", "/tasks/7/delete", "/tasks/seven"]) {
    expect((await client.get(path)).status).toBe(404);
  }
  for (const path of ["/tasks/7/edit", "/tasks/7/done", "/tasks/7/delete"]) {
    expect((await client.post(path, { person: "a", summary: "b" })).status).toBe(404);
  }
});

test("paging keeps the search, and passes every match once", async () => {
  for (let n = 1; n <= 60; n++) await add(n % 2 ? `Odd ${n}` : `Even ${n}`);
  const first = await (await client.get("/")).submit({ q: " odd " });
  const second = await first.click("Older");
  const odd = Array.from({ length: 30 }, (_, i) => `Odd ${59 - 2 * i}`);
  expect([summaries(first), summaries(second)]).toEqual([odd.slice(0, 25), odd.slice(25)]);
  expect(second.text).not.toContain("Older");
  expect(summaries(await second.click("Newer"))).toEqual(summaries(first));
});

test("a task's pages lead back to the same place in the list, which says where that is", async () => {
  for (let n = 1; n <= 60; n++) await add(n % 2 ? `Odd ${n}` : `Even ${n}`);
  const list = await client.get("/?q=odd&show=open&before=11");
  expect(list.text).toContain("Tasks 26–30 of 30");
  const task = await list.click("Odd 5");
  const saved = await (await task.click("Edit")).submit({ person: "Office" });
  const kept = await (await saved.click("Delete")).click("Keep it");
  const marked = await kept.submit({}, { button: "Mark done" });
  expect(marked.text).toContain("Task done: Odd 5");
  expect((await marked.click("Task list")).url).toBe(list.url);
  expect((await (await marked.click("Delete")).submit()).url).toBe(list.url);
});

test("a list address that makes no sense shows the list", async () => {
  await add("One");
  expect(summaries(await client.get("/?before=x&after=&show=y&q="))).toEqual(["One"]);
});

describe("when the database fails", () => {
  beforeEach(async () => {
    await add("Before");
    await breakDatabase();
  });

  test("the list gives CMD_ERROR and the error view, and only the log says why", async () => {
    const page = await client.get("/");
    expect(page).toMatchObject({ status: 500, view: "error" });
    expect(page.commands).toEqual([["MyDefault", Command.CMD_ERROR]]);
    expect(page.text).not.toContain("no such table");
    expect(logger.error).toHaveBeenCalledTimes(1);
  });

  test.each(["/tasks/new", "/tasks/1/edit"])("%s keeps what was typed", async (path) => {
    const page = await client.post(path, { person: "Support", summary: "Precious" });
    expect(page.status).toBe(503);
    await mendDatabase();
    await page.submit();
    expect((await tasks.getTasks())[0]?.summary).toBe("Precious");
  });

  test("no other page of a task claims success", async () => {
    for (const path of ["/tasks/1", "/tasks/1/edit", "/tasks/1/delete"]) {
      expect(await client.get(path)).toMatchObject({ status: 500, view: "error" });
    }
    for (const path of ["/tasks/1/done", "/tasks/1/delete"]) {
      expect(await client.post(path)).toMatchObject({ status: 500, view: "error" });
    }
  });

  test("/health is 503 until it works again", async () => {
    expect(await client.get("/health")).toMatchObject({ status: 503, text: '{"healthy":false}' });
    await mendDatabase();
    expect(await client.get("/health")).toMatchObject({ status: 200, text: '{"healthy":true}' });
  });
});
