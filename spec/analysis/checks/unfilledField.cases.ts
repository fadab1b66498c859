import type { Case } from "../cases";
import { imports } from "../storeCases";

export const usesStore = true;

const update = 'db.updateTable("authors").set(data).where("id", "=", 1)';
const editing = (initial: string, write = update, born = 'form.value("born")'): Case => ({
  above: imports,
  run: `const { db } = request.getService(Store), row = { name: request.getIp(), born: Date.now() };
request.saveVar("row", row);
const { data } = await request.requireForm(z.object({ name: z.string(), born: z.int().nullable() }), ${initial});
await ${write}.execute(); return OK;`,
  route: "[/self]",
  view: `<form method="post"><input name="name" value="<%= form.value("name") %>"><input name="born" value="<%= ${born} %>"><%= row.name %><button>Go</button></form>`,
  on: ["$", 'redirect("Self"), 200'],
});
const some = "{ name: row.name }";

export const cases: Record<string, Case> = {
  "a column that is left out": { ...editing(some), finds: ["unfilled-field"], says: '"born"' },
  "every column": editing("{ name: row.name, born: row.born }"),
  "the whole row": editing("row"),
  "defaults for a new row": editing('{ name: "Ada" }'),
  "a row that is inserted": editing(some, 'db.insertInto("authors").values(data)'),
  "a field that the update leaves out": editing(
    some,
    update.replace("(data)", "({ name: data.name })"),
  ),
  "a field that the view fills itself": editing(some, update, "row.born"),
};
