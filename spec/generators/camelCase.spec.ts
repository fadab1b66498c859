import { CamelCasePlugin, openDatabase, sql } from "qframe/database";
import { inCamelCase, parseFields } from "../../framework/cli/generators/parseFields";
import { showBrokenConstraint } from "../../framework/cli/templates/lists/my_commands/showBrokenConstraint";

test.each(["due_date", "dueDate", "line_2", "pos_x_y", "plan_b_id", "ISBN"])(
  "with CamelCasePlugin the field %s is read back, and a broken constraint is shown at it",
  async (typed) => {
    const { name, columnName } = inCamelCase(parseFields([`${typed}:int`])[0]!);
    const plugins = [new CamelCasePlugin()];
    const db = await openDatabase<{ t: Record<string, number> }>("sqlite::memory:", { plugins });
    try {
      await sql.raw(`create table t (${columnName} integer unique)`).execute(db);
      const values = { [name]: 1 };
      const insert = db.insertInto("t").values(values);
      await insert.execute();
      expect(await db.selectFrom("t").selectAll().execute()).toEqual([values]);

      const addError = jest.fn();
      await insert.execute().catch((error) => showBrokenConstraint(error, values, addError));
      expect(addError.mock.calls).toEqual([[name, "This is taken already."]]);
    } finally {
      await db.destroy();
    }
  },
);
