import { constraintOf, sql, transaction, type Kysely, type Selectable } from "qframe/database";
import { isMysql } from "../migrations/isMysql";
import { checkRevision, EditConflict, hashOf } from "./revisions";
import { searchConditions } from "./searchConditions";
import type { Tables } from "./Tables";
import { TaskFacadeException } from "./TaskFacadeException";

/** A stored task. Text that is NULL in the table is empty here. */
export interface Task {
  id: number;
  person: string;
  summary: string;
  description: string;
  done: boolean;
}

/** What `setTask` stores. With an `id` it replaces that task's text. */
export interface TaskInput {
  id?: number;
  person: string | null;
  summary: string | null;
  description?: string | null;
  /** The same text from the same form, as after a double click, is added only once. */
  formId?: string;
  /** What the form was opened at. If the task has been edited since, `EditConflict` is thrown. */
  revision?: string;
}

type TaskText = Pick<Selectable<Tables["tasks"]>, "person" | "summary" | "description">;

/** Which tasks to get. */
export interface TaskFilter {
  /** Words, or phrases in quotes, that must all occur in the person, summary or description. */
  search?: string;
  done?: boolean;
  /** Only tasks older than the one with this id. */
  before?: number;
  /** Only tasks newer than the one with this id. */
  after?: number;
}

/** A page of tasks, with the `after` and `before` of its neighbours if it has any. */
export interface TaskPage {
  tasks: Task[];
  newer?: number;
  older?: number;
}

/** How many tasks come before a page, and how many there are. Beyond `maxCount` it is unknown. */
export interface Position {
  skipped: number | undefined;
  total: number | undefined;
}

/** Counting stops here, so that a long list is as quick as a short one. */
const maxCount = 1_000;

/** All that commands know of the `tasks` table. Every method throws `TaskFacadeException`. */
export class TaskFacade {
  constructor(private readonly db: Kysely<Tables>) {}

  async getTask(id: number): Promise<Task | undefined> {
    const query = this.db.selectFrom("tasks").selectAll().where("id", "=", id);
    const row = await attempt("read the task", query.executeTakeFirst());
    return row && toTask(row);
  }

  /** Newest first. With a limit, those nearest to `before` or `after`. */
  async getTasks(filter: TaskFilter = {}, limit?: number): Promise<Task[]> {
    const { before, after } = filter;
    let query = (await this.matching(filter)).selectAll();
    if (before !== undefined) query = query.where("id", "<", before);
    if (after !== undefined) query = query.where("id", ">", after);
    query = query.orderBy("id", after === undefined ? "desc" : "asc");
    if (limit !== undefined) query = query.limit(limit);
    const rows = await attempt("read the tasks", query.execute());
    return rows.map(toTask).sort((a, b) => b.id - a.id);
  }

  /** Pages start at an id and not at an offset, so the last is as quick as the first. */
  async getPage(filter: TaskFilter, size: number): Promise<TaskPage> {
    const { before, after, ...which } = filter;
    const found = await this.getTasks(filter, size + 1);
    const more = found.length > size;
    if (after !== undefined) {
      if (!more) return this.getPage(which, size);
      const tasks = found.slice(1);
      return { tasks, newer: tasks[0]?.id, older: after + 1 };
    }
    // Past the end, as after the last tasks of a page were marked done, comes the last page.
    if (before !== undefined && found.length === 0) {
      const { tasks, newer } = await this.getPage({ ...which, after: before - 1 }, size);
      return { tasks, newer };
    }
    const tasks = found.slice(0, size);
    const newer = before === undefined ? undefined : before - 1;
    return { tasks, newer, older: more ? tasks.at(-1)?.id : undefined };
  }

  /** Where a page stands among the tasks that match. */
  async getPosition(filter: TaskFilter, { tasks, newer, older }: TaskPage): Promise<Position> {
    if (newer === undefined && older === undefined) return { skipped: 0, total: tasks.length };
    const ids = (await this.matching(filter)).select("id").orderBy("id", "desc");
    const query = this.db
      .selectFrom(ids.limit(maxCount + 1).as("newest"))
      .select([
        sql<number>`count(case when id > ${tasks[0]?.id ?? 0} then 1 end)`.as("skipped"),
        sql<number>`count(*)`.as("total"),
      ]);
    const { skipped, total } = await attempt("count the tasks", query.executeTakeFirstOrThrow());
    const ifKnown = (count: number) => (count > maxCount ? undefined : count);
    return { skipped: ifKnown(skipped), total: ifKnown(total) };
  }

  /** Resolves to the task's id, and to whether it is new or the same form had added it before. */
  addTask(task: TaskInput): Promise<{ id: number; isNew: boolean }> {
    const { person, summary, description = null, formId } = task;
    return attempt("add the task", this.insert({ person, summary, description }, formId));
  }

  /** Resolves to the task's id, or to nothing if the given id is not a task's. */
  async setTask(task: TaskInput): Promise<number | undefined> {
    const { id, person, summary, description = null, revision } = task;
    if (id === undefined) return (await this.addTask(task)).id;
    const text = { person, summary, description };
    const change = transaction(this.db, async () => {
      // A write that changes nothing is the way to lock a row that both engines have.
      const lock = this.db.updateTable("tasks").set((row) => ({ summary: row.ref("summary") }));
      await lock.where("id", "=", id).execute();
      const stored = await this.getTask(id);
      if (stored) checkRevision(revision, fieldsOfTask(stored), text);
      return this.update(id, text);
    });
    return (await attempt("change the task", change)) ? id : undefined;
  }

  /** Resolves to whether there is such a task. */
  setDone(id: number, done: boolean): Promise<boolean> {
    return this.update(id, { done });
  }

  /** Resolves to whether there was such a task. */
  async deleteTask(id: number): Promise<boolean> {
    const query = this.db.deleteFrom("tasks").where("id", "=", id);
    return (await attempt("delete the task", query.executeTakeFirstOrThrow())).numDeletedRows > 0;
  }

  private async matching({ search, done }: TaskFilter) {
    let query = this.db.selectFrom("tasks");
    if (done !== undefined) query = query.where("done", "=", Number(done));
    if (!search) return query;
    const onMysql = await attempt("read the tasks", isMysql(this.db as Kysely<unknown>));
    for (const condition of searchConditions(search, onMysql)) query = query.where(condition);
    return query;
  }

  private async insert(text: TaskText, formId?: string): Promise<{ id: number; isNew: boolean }> {
    // The text counts too, since people go back to a form and change it to add a similar task.
    const submission = formId ? hashOf([formId, text]) : null;
    try {
      const query = this.db.insertInto("tasks").values({ ...text, submission, done: false });
      return { id: Number((await query.executeTakeFirstOrThrow()).insertId), isNew: true };
    } catch (error) {
      if (constraintOf(error)?.kind !== "unique") throw error;
      const first = this.db.selectFrom("tasks").select("id").where("submission", "=", submission);
      return { ...(await first.executeTakeFirstOrThrow(() => error as Error)), isNew: false };
    }
  }

  private async update(id: number, values: TaskText | { done: boolean }): Promise<boolean> {
    const query = this.db.updateTable("tasks").set(values).where("id", "=", id);
    return (await attempt("change the task", query.executeTakeFirstOrThrow())).numUpdatedRows > 0;
  }
}

/** What the form edits. A tick is no part of it, and so is no conflict. */
export function fieldsOfTask({ person, summary, description }: Task): TaskText {
  return { person, summary, description };
}

function attempt<T>(action: string, query: Promise<T>): Promise<T> {
  return query.catch((cause: unknown) => {
    if (cause instanceof EditConflict || cause instanceof TaskFacadeException) throw cause;
    throw new TaskFacadeException(`Cannot ${action}`, { cause });
  });
}

function toTask({ id, person, summary, description, done }: Selectable<Tables["tasks"]>): Task {
  return {
    id,
    person: person ?? "",
    summary: summary ?? "",
    description: description ?? "",
    done: Boolean(done),
  };
}
