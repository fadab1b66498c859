import type { Kysely, Migration } from "qframe/database";

type Row = Record<string, string | boolean>;

const maillists = [
  { list_name: "announce", description: "Releases and other news, monthly.", type: "public" },
  { list_name: "help", description: "Ask anything. Somebody will know.", type: "public" },
  { list_name: "board", description: "Budgets and contracts.", type: "private" },
];

const iterators = [
  {
    name: "maillists",
    query: "SELECT list_name, description FROM maillists WHERE type = 'public' ORDER BY list_name",
    template: '<div class="maillists">{BEGIN}<h2>$list_name</h2><p>$description</p>{END}</div>',
  },
  {
    name: "workload",
    query: `SELECT COALESCE(NULLIF(TRIM(person), ''), 'Unassigned') AS who, COUNT(*) AS tasks
FROM tasks WHERE done = 0
GROUP BY who ORDER BY COUNT(*) DESC, who LIMIT 24`,
    template: '<ul class="tiles">{BEGIN}<li><strong>$tasks</strong> $who</li>{END}</ul>',
  },
  {
    name: "open_tasks",
    query: `SELECT COALESCE(NULLIF(TRIM(person), ''), 'Unassigned') AS who,
  COALESCE(NULLIF(TRIM(summary), ''), '(no summary)') AS what
FROM (SELECT id, person, summary FROM tasks WHERE done = 0 ORDER BY id DESC LIMIT 200) AS newest
ORDER BY who, id DESC`,
    template: `<table>
<thead><tr><th>Person</th><th>Task</th></tr></thead>
<tbody>{BEGIN}<tr><td>$who</td><td>$what</td></tr>{END}</tbody>
</table>`,
  },
];

const pages = [
  {
    path: "/about",
    title: "About",
    content: `<p>Taskboard keeps a small team's tasks in one place. To stay in touch, join a mailing list:</p>
{list=maillists}`,
    signed_in_only: false,
  },
  {
    path: "/about/editing",
    title: "Notes for editors",
    content: `<p>Only signed-in visitors see this page, and any page that you put below it.</p>
<p>A page is HTML. Scripts in it do not run.</p>`,
    signed_in_only: true,
  },
  {
    path: "/people",
    title: "Open tasks by person",
    content: `<h2>Who has the most to do</h2>
{list=workload}
<h2>Who is doing what</h2>
<p>The newest open tasks, up to 200.</p>
{list=open_tasks}`,
    signed_in_only: false,
  },
];

/** It runs once, so what an editor deletes stays deleted. A table that has rows is left alone. */
export const addExamples: Migration = {
  async up(db: Kysely<Record<string, Row>>) {
    for (const [table, rows] of Object.entries<Row[]>({ maillists, iterators, pages })) {
      if (await db.selectFrom(table).selectAll().limit(1).executeTakeFirst()) continue;
      await db.insertInto(table).values(rows).execute();
    }
  },
};
