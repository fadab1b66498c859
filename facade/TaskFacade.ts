import { createHash } from "node:crypto";
import { constraintOf, type Kysely, type Selectable } from "qframe/database";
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
    const { search = "", done, before, after } = filter;
    let query = this.db.selectFrom("tasks").selectAll();
    if (done !== undefined) query = query.where("done", "=", Number(done));
    if (before !== undefined) query = query.where("id", "<", before);
    if (after !== undefined) query = query.where("id", ">", after);
    for (const condition of searchConditions(search)) query = query.where(condition);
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

  /** Resolves to the task's id, or to nothing if the given id is not a task's. */
  async setTask(task: TaskInput): Promise<number | undefined> {
    const { id, person, summary, description = null, formId } = task;
    const text = { person, summary, description };
    if (id === undefined) return attempt("add the task", this.insert(text, formId));
    return (await this.update(id, text)) ? id : undefined;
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

  private async insert(text: TaskText, formId?: string): Promise<number> {
    // The text counts too, since people go back to a form and change it to add a similar task.
    const submission = formId ? hashOf([formId, text]) : null;
    try {
      const query = this.db.insertInto("tasks").values({ ...text, submission });
      return Number((await query.executeTakeFirstOrThrow()).insertId);
    } catch (error) {
      if (constraintOf(error)?.kind !== "unique") throw error;
      const first = this.db.selectFrom("tasks").select("id").where("submission", "=", submission);
      return (await first.executeTakeFirstOrThrow(() => error as Error)).id;
    }
  }

  private async update(id: number, values: TaskText | { done: boolean }): Promise<boolean> {
    const query = this.db.updateTable("tasks").set(values).where("id", "=", id);
    return (await attempt("change the task", query.executeTakeFirstOrThrow())).numUpdatedRows > 0;
  }
}

function attempt<T>(action: string, query: Promise<T>): Promise<T> {
  return query.catch((cause: unknown) => {
    throw new TaskFacadeException(`Cannot ${action}`, { cause });
  });
}

function hashOf(value: unknown): string {
  return createHash("sha256").update(JSON.stringify(value)).digest("hex");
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
