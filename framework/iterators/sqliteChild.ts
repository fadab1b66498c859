// The program that `SqliteProcess` starts. Its one argument is the database's file.
import { Worker } from "node:worker_threads";
import { loadSqlite } from "../database/sqlite/loadSqlite";
import type { SqliteHandle } from "../database/sqlite/SqliteHandle";
import { cannotOpen } from "../database/parseDsn";
import { codeOf, messageOf, QframeError, type ErrorCode } from "../errors";
import { badQuery, notReadOnly, RowCollector, type Result } from "./Reader";

export interface Question {
  readonly select: string;
  readonly mode: "describe" | "run";
  readonly maxRows: number;
}

export type Answer =
  | { readonly kind: "ready" }
  | { readonly kind: "result"; readonly result: Result }
  | { readonly kind: "error"; readonly code: ErrorCode; readonly message: string };

const file = process.argv[2]!;
const inMemory = file === ":memory:";
const openSqlite = loadSqlite();
let database: SqliteHandle | undefined;

function open(): SqliteHandle {
  try {
    database ??= openSqlite(file, { readonly: !inMemory, timeout: 5000 });
    // Only a read makes SQLite notice that a table has changed.
    database.exec("pragma query_only = on; select 1 from sqlite_schema limit 1");
    return database;
  } catch (error) {
    throw cannotOpen({ engine: "sqlite", file }, error);
  }
}

function read({ select, mode, maxRows }: Question): Result {
  const statement = open().prepare(select);
  // A read-only connection alone would let VACUUM INTO write a file.
  if (!statement.reader || !statement.readonly) throw notReadOnly();
  try {
    statement.bind();
  } catch {
    throw badQuery("has a placeholder, which nothing fills.");
  }
  const collector = new RowCollector(maxRows);
  if (mode === "run")
    for (const row of statement.raw().iterate()) collector.add(row as (string | null)[]);
  return { columns: statement.columns().map(({ name }) => name), rows: collector.rows };
}

function answer(question: Question): Answer {
  try {
    return { kind: "result", result: read(question) };
  } catch (error) {
    const { code, message } = error instanceof QframeError ? error : explain(error);
    return { kind: "error", code, message };
  }
}

function explain(error: unknown): QframeError {
  if (/^SQLITE_(BUSY|IOERR|CORRUPT|CANTOPEN)/.test(String(codeOf(error)))) {
    return cannotOpen({ engine: "sqlite", file }, error);
  }
  const hint = inMemory ? ". A query sees no tables in sqlite::memory:, so use a file." : "";
  return badQuery(`failed: ${messageOf(error)}${hint}`);
}

/** Sending fails only if the parent is gone, and then this process ends too. */
function send(message: Answer): void {
  process.send!(message, undefined, undefined, () => {});
}

// A runaway query blocks this thread. If the parent is killed then, only another can end it.
const watchdog = `setInterval(() => {
  if (process.ppid !== ${process.ppid}) process.kill(process.pid, "SIGKILL");
}, 500)`;
new Worker(watchdog, { eval: true, execArgv: [] }).unref();

// Ctrl-C and systemd signal every process of the app, whose last requests still need this one.
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => {});

process.on("message", (question: Question) => send(answer(question)));
send({ kind: "ready" });
