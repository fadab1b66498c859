import { nameAfter } from "../../framework/cli/generators/addToDatabase";
import { parseFields } from "../../framework/cli/generators/parseFields";
import { resourceNames } from "../../framework/cli/generators/resourceNames";

test.each([
  ["Book", "Book", "book", "books", "books"],
  ["books", "Book", "book", "books", "books"],
  ["Category", "Category", "category", "categories", "categories"],
  ["Person", "Person", "person", "people", "people"],
  ["Status", "Status", "status", "statuses", "statuses"],
  ["Sheep", "Sheep", "sheep", "sheep", "sheep"],
  ["reading-list", "ReadingList", "readingList", "reading-lists", "reading_lists"],
  ["APIKey", "ApiKey", "apiKey", "api-keys", "api_keys"],
  ["Message", "Message", "messageRow", "messages", "messages"],
  ["Class", "Class", "classRow", "classes", "classes"],
])("the resource %s is %s, in the variable %s, at /%s", (typed, Name, row, path, table) => {
  expect(resourceNames(typed)).toMatchObject({ Name, row, path, table });
});

test.each(["", "9lives", "../Book", "title:string", "Bücher", "x".repeat(49), "SqliteThing"])(
  "%j cannot name a resource",
  (typed) => expect(() => resourceNames(typed)).toThrow(/Nothing was written/),
);

test.each([
  [[], "at least one field"],
  [["title"], "title needs a type"],
  [["title:toString"], "is not a type"],
  [["title:string:unique"], 'Only ":optional"'],
  [["title:string", "Title:text"], "named twice"],
  [["due_date:date", "dueDate:date"], "named twice"],
  [["due-date:date"], "cannot name a field"],
  [["__proto__:string"], "cannot name a field"],
  [["constructor:string"], "Every object"],
  [["ID:int"], "uses the name ID itself"],
  [["cmd:string"], "uses the name cmd itself"],
])("the fields %j are refused", (typed, reason) => {
  expect(() => parseFields(typed)).toThrow(reason);
});

test("a field is labelled by the words of its name", () => {
  const labels = parseFields(["due_date:date", "pageCount:int"]).map(({ label }) => label);
  expect(labels).toEqual(["Due date", "Page count"]);
});

test.each([
  [undefined, "001_new"],
  ["009_old", "010_new"],
  ["20300102030405_old", "20300102030406_new"],
  ["9_old", "9_old_then_new"],
  ["tasks", "tasks_then_new"],
])("after the migration %s comes %s", (last, next) => {
  expect(nameAfter(last, "new")).toBe(next);
});
