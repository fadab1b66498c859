import { sql, type Kysely, type Selectable } from "qframe/database";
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
}

/** Which tasks to get. */
export interface TaskFilter {
  /** Words that must all occur in the person, summary or description. */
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

/** Each word is tried on every row that a search reads, so their number and length are bounded. */
const maxSearchWords = 8;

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
    for (const word of search.match(/\S{1,255}/gu)?.slice(0, maxSearchWords) ?? []) {
      query = query.where((where) => where.or(containing(word)));
    }
    query = query.orderBy("id", after === undefined ? "desc" : "asc");
    if (limit !== undefined) query = query.limit(limit);
    const rows = await attempt("read the tasks", query.execute());
    return rows.map(toTask).sort((a, b) => b.id - a.id);
  }

  /** Pages start at an id and not at an offset, so the last is as quick as the first. */
  async getPage(filter: TaskFilter, size: number): Promise<TaskPage> {
    const found = await this.getTasks(filter, size + 1);
    const more = found.length > size;
    if (filter.after === undefined) {
      const tasks = found.slice(0, size);
      const newer = filter.before === undefined ? undefined : filter.before - 1;
      return { tasks, newer, older: more ? tasks.at(-1)?.id : undefined };
    }
    if (!more) return this.getPage({ search: filter.search, done: filter.done }, size);
    const tasks = found.slice(1);
    return { tasks, newer: tasks[0]?.id, older: filter.after + 1 };
  }

  /** Resolves to the task's id, or to nothing if the given id is not a task's. */
  async setTask({ id, person, summary, description }: TaskInput): Promise<number | undefined> {
    const values = { person, summary, description: description ?? null };
    if (id !== undefined) return (await this.update(id, values)) ? id : undefined;
    const query = this.db.insertInto("tasks").values(values);
    return Number((await attempt("add the task", query.executeTakeFirstOrThrow())).insertId);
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

  private async update(id: number, values: Partial<Omit<TaskInput, "id"> & { done: boolean }>) {
    const query = this.db.updateTable("tasks").set(values).where("id", "=", id);
    return (await attempt("change the task", query.executeTakeFirstOrThrow())).numUpdatedRows > 0;
  }
}

function attempt<T>(action: string, query: Promise<T>): Promise<T> {
  return query.catch((cause: unknown) => {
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

/** Conditions of which one holds if a task has this word. `%` and `_` in it are only text. */
function containing(word: string) {
  return spellingsOf(word).flatMap((spelling) => {
    const pattern = `%${spelling.replace(/[%_!]/g, "!$&")}%`;
    return ["person", "summary", "description"].map(
      (column) => sql<boolean>`${sql.ref(column)} like ${pattern} escape '!'`,
    );
  });
}

/** SQLite ignores the case of A to Z only, so other letters are tried as people write them. */
function spellingsOf(word: string): string[] {
  const lower = word.toLowerCase();
  const capitalised = lower.replace(/^./u, (letter) => letter.toUpperCase());
  const spellings = [word, lower, capitalised, word.toUpperCase()];
  return [...new Set(spellings.map((text) => text.replace(/[A-Z]/g, (c) => c.toLowerCase())))];
}
