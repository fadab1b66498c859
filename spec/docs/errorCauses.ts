import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Command, json, provide, type ErrorCode, type RequestHelper } from "qframe";
import { openDatabase, sql } from "qframe/database";
import { DataIterators } from "qframe/iterators";
import { createTestClient } from "qframe/testing";
import { findApp } from "../../framework/cli/findApp";
import { command, folderWith, PlannedApp, startApp, type AppPlan } from "../support/app";

// For each code, an app or a call that has the cause which docs/errors.md gives.

type Causes<Cause> = Partial<Record<ErrorCode, Cause>>;
type Work = Parameters<typeof command>[1];

const Home = command("Home");
const shows = (text: string): AppPlan => ({
  commands: [Home],
  files: { "views/main.ejs": text },
  init: (app) => app.dispatcher.addCondition(Home, "main"),
});
const runs = (work: Work, more: AppPlan = {}): AppPlan => ({
  ...more,
  commands: [command("Home", work)],
  init(app) {
    app.dispatcher.addCondition("Home", json());
    more.init?.(app);
  },
});

/** Each is the one problem of an app that does not start. */
export const wiringProblems: Causes<AppPlan> = {
  QF_UNKNOWN_COMMAND: { init: (app) => app.dispatcher.addCondition("Nobody", json()) },
  QF_DUPLICATE_COMMAND: { commands: [Home, command("HOME")] },
  QF_BAD_COMMAND: { commands: [command("Home", undefined, { methods: ["FETCH"] })] },
  QF_BAD_CONDITION: { init: (app) => app.dispatcher.addCondition("*", json("form")) },
  QF_BAD_ROUTE: { files: { "application.ini": "[/tasks]" } },
  QF_BAD_SETTING: { settings: { basePath: "/a?b" } },
  QF_MISSING_VIEW: { ...shows(""), files: {} },
  QF_VIEW_SYNTAX: shows("<% if (true) { %>"),
  QF_SECRET: { settings: { session: { secret: "x".repeat(31) } } },
  QF_NO_GUARD: { commands: [Home], settings: { requireGuards: true } },
};

class Deeper extends Command {
  protected doExecute(request: RequestHelper) {
    return new Deeper().execute(request);
  }
}

/** Each fails a POST to its front door. */
export const failingRequests: Causes<AppPlan> = {
  QF_BAD_STATUS: runs(() => 0),
  QF_NESTING: runs((request) => new Deeper().execute(request)),
  QF_FILTER_RESULT: runs(undefined, { init: (app) => app.addFilter(() => true as never) }),
  QF_BAD_PROVIDER: runs(() => provide(() => 200).get(undefined as never)),
  QF_UNKNOWN_SERVICE: runs((request) => void request.getService(Map)),
  QF_RESERVED_NAME: runs((request) => request.saveVar("form", 1)),
  QF_BAD_SCHEMA: runs(async (request) => void (await request.readForm({} as never))),
  QF_NO_TARGET: { commands: [Home] },
  QF_VIEW_FAILED: shows("<%= unsaved %>"),
  QF_NO_URL: runs((request) => void request.url("Home", {}, { absolute: true })),
  QF_BAD_RESPONSE: runs((request) => request.setHttpStatus(99)),
  QF_BODY_CONSUMED: runs(undefined),
  QF_COOKIE_TOO_LARGE: runs((request) => request.setCookie("a", "x".repeat(4096))),
  QF_DEADLINE: runs(() => new Promise(() => {}), { settings: { limits: { commandMs: 1 } } }),
};

const newDsn = () => `sqlite:${join(folderWith(), "app.db")}`;

async function withDatabase(work: (db) => Promise<unknown>) {
  const db = await openDatabase(newDsn());
  await work(db).finally(() => db.destroy());
}

async function withIterators(options: object, work: (all: DataIterators) => Promise<unknown>) {
  const iterators = await DataIterators.open(newDsn(), options);
  await work(iterators).finally(() => iterators.close());
}

const template = "{BEGIN}$n{END}";
const previews = (query: string, options = {}) =>
  withIterators(options, (all) => all.preview({ query, template }));

/** Sends requests that wait for a connection which is taken, until one is refused. */
async function overload(db) {
  let refusal: unknown;
  const write = sql`create table if not exists t (n integer)`;
  const query = () => write.execute(db).catch((error) => void (refusal ??= error));
  const { send } = await startApp(runs(async () => void (await query())));
  const held = await db.startTransaction().execute();
  const requests = [];
  while (!refusal && requests.length < 1000) {
    requests.push(send("/"));
    await sleep(10);
  }
  await held.rollback().execute();
  await Promise.all(requests);
  throw refusal;
}

/** Each throws to its caller. */
export const failingCalls: Causes<() => Promise<unknown>> = {
  QF_STARTUP: () => startApp(wiringProblems.QF_BAD_ROUTE!),
  QF_LISTEN: async () => (await startApp({})).controller.listen({ port: 65536 }),
  QF_LIFECYCLE: async () => {
    const { controller } = await startApp({});
    await controller.close();
    await controller.run("Any");
  },
  QF_FROZEN: () => startApp({ open: (app) => app.addFilter(() => {}) }),

  QF_BAD_DSN: () => openDatabase("oracle:old"),
  QF_DATABASE_OPEN: () => {
    const folder = folderWith({ "notes.txt": "This is not a database. ".repeat(50) });
    return openDatabase(`sqlite:${join(folder, "notes.txt")}`);
  },
  QF_DATABASE_BUSY: () => withDatabase(overload),
  QF_TRANSACTION: () =>
    withDatabase((db) => db.transaction().execute(() => sql`select 1`.execute(db))),
  QF_MIGRATION_FAILED: () => {
    const up = () => Promise.reject(new Error("No"));
    return openDatabase(newDsn(), { migrations: { "001-first": { up } } });
  },
  QF_ITERATOR_NAME: () =>
    withIterators({}, (all) => all.save({ name: "{a}", query: "select 1 n", template })),
  QF_ITERATOR_QUERY: () => previews("create table t (n integer)"),
  QF_ITERATOR_TEMPLATE: () => previews("select 1 as other"),
  QF_ITERATOR_TIMEOUT: () =>
    previews(
      "with recursive up(n) as (select 1 union all select n + 1 from up) select max(n) n from up",
      { timeoutMs: 50 },
    ),
  QF_ITERATOR_ROWS: () => previews("select 1 n union select 2", { maxRows: 1 }),

  QF_TEST_CLIENT: async () => {
    const plan = shows("No links");
    const client = await createTestClient(new PlannedApp(plan), { root: folderWith(plan.files) });
    await (await client.get("/")).click("Next").finally(() => client.close());
  },
  QF_CLI: async () => findApp(folderWith()),
};

/** It takes an install without SQLite, which spec/package/package.spec.ts makes. */
export const causedElsewhere: ErrorCode[] = ["QF_DRIVER_MISSING"];
