import { openDatabase, sql, type Kysely } from "qframe/database";
import type { Tables } from "../../facade/Tables";
import { TaskFacade } from "../../facade/TaskFacade";
import { TaskFacadeException } from "../../facade/TaskFacadeException";
import { migrations } from "../../migrations";
import { TaskForm } from "../../my_commands/TaskForm";
import { describeEachEngine } from "../support/mariadb";

describeEachEngine("TaskFacade", (engine) => {
  let db: Kysely<Tables>;
  let tasks: TaskFacade;
  const add = (summary: string) => tasks.setTask({ person: "Support", summary });
  const found = async (search: string) => (await tasks.getTasks({ search })).map((t) => t.summary);

  beforeEach(async () => {
    db = await openDatabase<Tables>(await engine.createDatabase(), { migrations });
    tasks = new TaskFacade(db);
  });
  afterEach(() => db.destroy());

  test("stores, changes, marks and deletes a task", async () => {
    const task = { person: "Åsa 🙂", summary: "'; drop table tasks; --", description: "a\\\nb?" };
    expect(await tasks.setTask(task)).toBe(1);
    expect(await tasks.getTask(1)).toEqual({ id: 1, ...task, done: false });
    expect(await tasks.setDone(1, true)).toBe(true);
    expect(await tasks.setTask({ id: 1, ...task, summary: "New" })).toBe(1);
    expect(await tasks.getTasks()).toEqual([{ id: 1, ...task, summary: "New", done: true }]);
    expect(await tasks.getTasks({ done: false })).toEqual([]);
    expect(await tasks.deleteTask(1)).toBe(true);
    expect(await tasks.getTask(1)).toBeUndefined();
  });

  test("finds a task even if a change leaves it as it was", async () => {
    await add("Same");
    expect(await tasks.setTask({ id: 1, person: "Support", summary: "Same" })).toBe(1);
    expect(await tasks.setDone(1, false)).toBe(true);
  });

  test("changes nothing for an unknown id", async () => {
    const id = Number.MAX_SAFE_INTEGER;
    expect(await tasks.setTask({ id, person: "a", summary: "b" })).toBeUndefined();
    expect([await tasks.setDone(id, true), await tasks.deleteTask(id)]).toEqual([false, false]);
    expect(await tasks.getTasks()).toEqual([]);
  });

  test("never gives a deleted task's id to another, which an old page could then change", async () => {
    await tasks.deleteTask((await add("Gone"))!);
    expect(await add("Next")).toBe(2);
  });

  test("adds the same text from one form once, even if it is sent five times together", async () => {
    const task = { person: "Support", summary: "Once", formId: "a" };
    const ids = await Promise.all(Array.from({ length: 5 }, () => tasks.setTask(task)));
    expect(ids).toEqual((await tasks.getTasks()).flatMap(({ id }) => Array(5).fill(id)));
    for (const other of [{ summary: "ONCE" }, { formId: "b" }, { formId: "" }, { formId: "" }]) {
      await tasks.setTask({ ...task, ...other });
    }
    expect(await tasks.getTasks()).toHaveLength(5);
  });

  test("holds the longest values that the form lets through", async () => {
    const longest = {
      person: "🙂".repeat(255),
      summary: "é".repeat(255),
      description: "€".repeat(65_535 / 3),
    };
    await tasks.setTask(TaskForm.parse(longest));
    expect(await tasks.getTask(1)).toMatchObject(longest);
    for (const [field, value] of Object.entries(longest)) {
      const { error } = TaskForm.safeParse({ ...longest, [field]: `${value}x` });
      expect(error?.issues.map((issue) => issue.path)).toEqual([[field]]);
    }
  });

  test("searches for wildcards, escapes and emoji as text", async () => {
    const summaries = ["100%", "a_b", "c\\d", "wow!", "🙂", "🎉", "axb 1000"];
    for (const summary of summaries) await add(summary);
    for (const [i, search] of ["%", "_", "\\", "!", "🙂"].entries()) {
      expect(await found(search)).toEqual([summaries[i]]);
    }
  });

  test("searches each field for each word, in any letter case", async () => {
    await tasks.setTask({ person: "Émile", summary: "Paint", description: "The ДВЕРЬ" });
    await add("Paint the fence");
    expect(await found(" PAINT  émile дверь ")).toEqual(["Paint"]);
    expect(await found("paint")).toEqual(["Paint the fence", "Paint"]);
  });

  test("searches for a phrase in straight or curled quotes, and for a lone quote", async () => {
    for (const summary of ["Red door", "Door, red", '12" disc']) await add(summary);
    for (const search of ['"red door"', "“red door” support", "„red door“"]) {
      expect(await found(search)).toEqual(["Red door"]);
    }
    expect(await found('12"')).toEqual(['12" disc']);
  });

  test("finds an accented letter, whether it is stored or typed as one character or two", async () => {
    const spellings = ["Caf\u00e9s", "Cafe\u0301s"];
    for (const summary of spellings) await add(summary);
    for (const search of spellings) expect(await found(search)).toEqual(spellings.toReversed());
  });

  test("ignores accents and the shape of an apostrophe, whichever side has them", async () => {
    const pairs = [
      ["Zoë", "zoe"],
      ["CAFÉ", "cafe"],
      ["Nguyễn Søren Łódź", "nguyen soren lodz"],
      ["naive", "NAÏVE"],
      ["ΟΔΌΣ", "οδος"],
      ["Don’t", "don't"],
      ["isn't", "isn’t"],
      ["a*[b]?", "*[b]?"],
    ] as const;
    for (const summary of [...pairs.map(([stored]) => stored), "donut ab!"]) await add(summary);
    for (const [stored, search] of pairs) expect(await found(search)).toEqual([stored]);
  });

  test("says where a page stands, and counts no further than 1,000", async () => {
    const position = async (filter: object) =>
      tasks.getPosition(filter, await tasks.getPage(filter, 25));
    const rows = Array.from({ length: 1_030 }, (_, i) => ({ summary: "A", done: i < 1_000 }));
    await db.insertInto("tasks").values(rows).execute();
    expect(await position({ done: true, before: 26 })).toEqual({ skipped: 975, total: 1_000 });
    expect(await position({ before: 31 })).toEqual({ skipped: 1_000, total: undefined });
    expect(await position({ before: 30 })).toEqual({ skipped: undefined, total: undefined });
  });

  test("pages both ways without a gap, while tasks come and go", async () => {
    const page = async (filter: object) => {
      const { tasks: shown, ...links } = await tasks.getPage(filter, 3);
      return { ids: shown.map((task) => task.id), ...links };
    };
    for (let n = 1; n <= 9; n++) await add(`Task ${n}`);
    expect(await page({})).toEqual({ ids: [9, 8, 7], older: 7 });
    await add("Task 10");
    await tasks.deleteTask(7);
    expect(await page({ before: 7 })).toEqual({ ids: [6, 5, 4], newer: 6, older: 4 });
    expect(await page({ before: 4 })).toEqual({ ids: [3, 2, 1], newer: 3 });
    expect(await page({ after: 3 })).toEqual({ ids: [6, 5, 4], newer: 6, older: 4 });
    expect(await page({ after: 6 })).toEqual({ ids: [10, 9, 8], older: 8 });
    expect(await page({ before: 1 })).toEqual({ ids: [3, 2, 1], newer: 3 });
    expect(await page({ before: 1, search: "10" })).toEqual({ ids: [10] });
    expect(await page({ before: 1, done: true })).toEqual({ ids: [] });
  });

  test("throws TaskFacadeException, with the cause, from every method", async () => {
    await sql`drop table tasks`.execute(db);
    for (const call of [
      () => tasks.getTask(1),
      () => tasks.getTasks(),
      () => add("New"),
      () => tasks.setTask({ person: "Support", summary: "New", formId: "a" }),
      () => tasks.setDone(1, true),
      () => tasks.deleteTask(1),
    ]) {
      await expect(call()).rejects.toBeInstanceOf(TaskFacadeException);
      await expect(call()).rejects.toHaveProperty("cause.code");
    }
  });
});
