import { openDatabase } from "qframe/database";
import { ask, formType, type Ask } from "../http/sockets";
import { waitFor } from "../support/programs";

/** Adds a task through the demo's form. */
export function addTask(url: string, summary: string, options: Ask = {}) {
  const body = String(new URLSearchParams({ person: "Ada", summary }));
  return ask(url, "/tasks/new", { ...options, headers: { ...formType, ...options.headers }, body });
}

/** Writers that add tasks until they are stopped. A lost connection is the status 0. */
export function startWriters(urls: string[], options?: Ask) {
  const saved: string[] = [];
  const failures: number[] = [];
  let count = 0;
  let stopped = false;
  const writers = urls.map(async (url) => {
    while (!stopped && count < 20_000) {
      const summary = `task ${count++}`;
      const { status = 0 } = await addTask(url, summary, options).catch(() => ({ status: 0 }));
      if (status === 303) saved.push(summary);
      else failures.push(status);
      await new Promise((resolve) => setTimeout(resolve, status === 303 ? 2 : 20));
    }
  });
  return { saved, failures, stop: () => ((stopped = true), Promise.all(writers)) };
}

export type Writers = ReturnType<typeof startWriters>;

export function moreSaves({ saved }: Writers, count: number) {
  const target = saved.length + count;
  return waitFor(`${count} saves`, () => saved.length >= target);
}

/** The summary of every task in the database. */
export async function storedTasks(dsn: string) {
  const db = await openDatabase<{ tasks: { summary: string } }>(dsn);
  const rows = await db.selectFrom("tasks").select("summary").execute();
  await db.destroy();
  return rows.map(({ summary }) => summary);
}
