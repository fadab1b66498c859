import { join } from "node:path";
import { Controller, DataStore } from "qframe";
import App from "./fixtures/originalStyle/app";
import { databases } from "./fixtures/originalStyle/TaskFacade";

let controller: Controller;
beforeAll(async () => {
  controller = await Controller.create(new App(), {
    root: join(__dirname, "fixtures/originalStyle"),
  });
});
afterAll(() => controller.close());
beforeEach(() => void databases.set("memory://tasks", [{ person: "Ann", summary: "Plan" }]));

async function page(path: string, fields?: Record<string, string>) {
  const init = fields && { method: "POST", body: new URLSearchParams(fields) };
  const response = await controller.fetch(new Request(`http://app.test${path}`, init));
  return `${response.status} ${(await response.text()).replace(/\r?\n/g, "")}`;
}
const add = (person: string, summary: string) =>
  page("/index.php", { cmd: "AddTask", person, summary });

test("the default command lists tasks from the DSN in the DataStore, which views never see", async () => {
  expect(await page("/")).toBe("200 <h1>Tasks</h1><p>||</p><li>Ann: Plan</li>");
});

test("its CMD_ERROR shows the error view", async () => {
  databases.clear();
  expect(await page("/")).toBe("500 <h1>Error</h1><p>The database is down</p>");
});

test("AddTask shows its form, and again if a field is missing", async () => {
  expect(await page("/?cmd=AddTask")).toBe("200 <h1>Add</h1><p></p>");
  expect(await add("Bob", "")).toBe("422 <h1>Add</h1><p>Fill in both fields</p>");
});

test("AddTask runs MyDefault and shows its list, where markup stays text", async () => {
  expect(await add("Bob", "<b>")).toBe(
    "200 <h1>Tasks</h1><p>Added &lt;b&gt;|Bob|</p><li>Ann: Plan</li><li>Bob: &lt;b&gt;</li>",
  );
});

test("the primary command picks the view, not the one that it ran", async () => {
  databases.clear();
  expect(await add("Bob", "Build")).toBe("422 <h1>Add</h1><p>The database is down</p>");
});

test("200 interleaved requests never see each other's variables or message", async () => {
  const numbers = Array.from({ length: 200 }, (_, n) => n);
  const pages = await Promise.all(numbers.map((n) => (n % 4 ? add(`p${n}`, `s${n}`) : page("/"))));
  expect(pages.map((text) => /<p>(.*)<\/p>/.exec(text)?.[1])).toEqual(
    numbers.map((n) => (n % 4 ? `Added s${n}|p${n}|` : "||")),
  );
});

test("the process-wide DataStore is read-only while the app serves", () => {
  expect(() => DataStore.getInstance().setVar("dsn", "other")).toThrow("read-only");
});
