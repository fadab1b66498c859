BEGIN TRANSACTION;
CREATE TABLE "iterators" ("name" varchar(255) not null primary key, "query" text not null, "template" text not null);
INSERT INTO "iterators" VALUES('maillists','SELECT list_name, description FROM maillists WHERE type = ''public'' ORDER BY list_name','<div class="maillists">{BEGIN}<h2>$list_name</h2><p>$description</p>{END}</div>');
INSERT INTO "iterators" VALUES('workload','SELECT COALESCE(NULLIF(TRIM(person), ''''), ''Unassigned'') AS who, COUNT(*) AS tasks
FROM tasks WHERE done = 0
GROUP BY who ORDER BY COUNT(*) DESC, who LIMIT 24','<ul class="tiles">{BEGIN}<li><strong>$tasks</strong> $who</li>{END}</ul>');
INSERT INTO "iterators" VALUES('open_tasks','SELECT COALESCE(NULLIF(TRIM(person), ''''), ''Unassigned'') AS who,
  COALESCE(NULLIF(TRIM(summary), ''''), ''(no summary)'') AS what
FROM (SELECT id, person, summary FROM tasks WHERE done = 0 ORDER BY id DESC LIMIT 200) AS newest
ORDER BY who, id DESC','<table>
<thead><tr><th>Person</th><th>Task</th></tr></thead>
<tbody>{BEGIN}<tr><td>$who</td><td>$what</td></tr>{END}</tbody>
</table>');
INSERT INTO "iterators" VALUES('done','SELECT summary FROM tasks WHERE done = 1','<p>Done: {BEGIN}$summary{END}</p>');
CREATE TABLE "kysely_migration" ("name" varchar(255) not null primary key, "timestamp" varchar(255) not null);
INSERT INTO "kysely_migration" VALUES('001_create_tasks','2026-12-25T00:08:52.248Z');
INSERT INTO "kysely_migration" VALUES('002_convert_tasks','2026-12-25T00:08:52.249Z');
INSERT INTO "kysely_migration" VALUES('003_add_done','2026-12-25T00:08:52.250Z');
INSERT INTO "kysely_migration" VALUES('004_index_done','2026-12-25T00:08:52.251Z');
INSERT INTO "kysely_migration" VALUES('005_create_pages','2026-12-25T00:08:52.253Z');
INSERT INTO "kysely_migration" VALUES('006_create_iterators','2026-12-25T00:08:52.254Z');
INSERT INTO "kysely_migration" VALUES('007_create_maillists','2026-12-25T00:08:52.255Z');
INSERT INTO "kysely_migration" VALUES('008_create_password_guesses','2026-12-25T00:08:52.256Z');
INSERT INTO "kysely_migration" VALUES('009_add_examples','2026-12-25T00:08:52.257Z');
INSERT INTO "kysely_migration" VALUES('010_add_submission','2026-12-25T01:38:48.173Z');
INSERT INTO "kysely_migration" VALUES('011_index_submission','2026-12-25T01:38:48.175Z');
CREATE TABLE "kysely_migration_lock" ("id" varchar(255) not null primary key, "is_locked" integer default 0 not null);
INSERT INTO "kysely_migration_lock" VALUES('migration_lock',0);
CREATE TABLE "maillists" ("id" integer primary key autoincrement, "list_name" varchar(255) not null, "description" text, "type" varchar(20) not null);
INSERT INTO "maillists" VALUES(1,'announce','Releases and other news, monthly.','public');
INSERT INTO "maillists" VALUES(2,'help','Ask anything. Somebody will know.','public');
INSERT INTO "maillists" VALUES(3,'board','Budgets and contracts.','private');
CREATE TABLE "pages" ("id" integer primary key autoincrement, "path" varchar(255) not null unique, "title" varchar(255) not null, "content" text not null, "signed_in_only" boolean default 0 not null);
INSERT INTO "pages" VALUES(1,'/about','About','<p>Taskboard keeps a small team''s tasks in one place. To stay in touch, join a mailing list:</p>
{list=maillists}',0);
INSERT INTO "pages" VALUES(2,'/about/editing','Notes for editors','<p>Only signed-in visitors see this page, and any page that you put below it.</p>
<p>A page is HTML. Scripts in it do not run.</p>',1);
INSERT INTO "pages" VALUES(3,'/people','Open tasks by person','<h2>Who has the most to do</h2>
{list=workload}
<h2>Who is doing what</h2>
<p>The newest open tasks, up to 200.</p>
{list=open_tasks}',0);
INSERT INTO "pages" VALUES(4,'/about/editing/done','Finished','{list=done}',0);
CREATE TABLE "password_guesses" ("client" varchar(64) not null primary key, "guesses" integer not null, "next_at" bigint not null);
INSERT INTO "password_guesses" VALUES('127.0.0.1',0,1798157332622);
CREATE TABLE "tasks" ("id" integer primary key autoincrement, "summary" varchar(255), "description" text, "person" varchar(255), "done" boolean default 0 not null, "submission" char(64));
INSERT INTO "tasks" VALUES(1,'Order cups 🙂','It''s
100%','Café',0,'43b69e82bee632b30b91215b8578b7700077dbad5fe72a7329b5597333cb483e');
INSERT INTO "tasks" VALUES(2,'Send the invoices','','Finance',1,NULL);
INSERT INTO "tasks" VALUES(3,NULL,NULL,NULL,0,NULL);
CREATE INDEX "tasks_done" on "tasks" ("done", "id");
CREATE UNIQUE INDEX "tasks_submission" on "tasks" ("submission");
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('maillists',3);
INSERT INTO "sqlite_sequence" VALUES('pages',4);
INSERT INTO "sqlite_sequence" VALUES('tasks',4);
COMMIT;
