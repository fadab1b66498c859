import type { CompiledQuery } from "kysely";
import { codeOf, messageOf } from "../../errors";
import type { Result } from "../Engine";
import { toParameter, type Parameter } from "../values";
import { fitParameters, maxParameters } from "./fitParameters";
import { loadSqlite } from "./loadSqlite";
import type { SqliteHandle } from "./SqliteHandle";
import { Statement } from "./Statement";

const keptStatements = 200;
const longestKept = 50_000;

/** One connection to a SQLite file, with values converted and recent statements kept compiled. */
export class SqliteFile {
  readonly #handle: SqliteHandle;
  readonly #statements = new Map<string, Statement>();

  constructor(file: string, readonly: boolean) {
    // SQLite's own wait for a lock would stop the event loop, and with it a holder in this process.
    this.#handle = loadSqlite()(file, { readonly, timeout: 0 });
  }

  get inTransaction(): boolean {
    return this.#handle.inTransaction;
  }

  execute(query: CompiledQuery): Result {
    const { sql, values } = statementOf(query);
    try {
      return (this.#statements.get(sql) ?? this.#prepare(sql)).execute(values);
    } catch (error) {
      throw realError(error);
    }
  }

  *stream(query: CompiledQuery): Generator<Result> {
    const { sql, values } = statementOf(query);
    try {
      yield* new Statement(this.#handle.prepare(sql), sql).stream(values);
    } catch (error) {
      throw realError(error);
    }
  }

  /** Whether this connection knows all that the statement names. Another's temporary table it does not. */
  understands(sql: string): boolean {
    try {
      if (!this.#statements.has(sql)) this.#prepare(sql);
      return true;
    } catch {
      return false;
    }
  }

  exec(statements: string): void {
    try {
      this.#handle.exec(statements);
    } catch (error) {
      throw realError(error);
    }
  }

  close(): void {
    this.#handle.close();
  }

  #prepare(sql: string): Statement {
    const statement = new Statement(this.#handle.prepare(withOpaqueLimit(sql)), sql);
    // Some pragmas act when they are compiled, not when they run.
    if (
      sql.length <= longestKept &&
      /^\s*(select|insert|update|delete|with|begin|commit)\b/i.test(sql)
    ) {
      if (this.#statements.size === keptStatements) this.#statements.clear();
      this.#statements.set(sql, statement);
    }
    return statement;
  }
}

/** SQLite compiles a statement again at each run for the value of `limit ?`, but not for `limit +?`. */
function withOpaqueLimit(sql: string): string {
  return sql.replace(/\blimit (?=\?( offset \?)?$)/i, "$&+");
}

function statementOf({ sql, parameters }: CompiledQuery): { sql: string; values: Parameter[] } {
  const values = parameters.map(toParameter);
  return values.length > maxParameters ? fitParameters(sql, values) : { sql, values };
}

/** Whether a statement changed nothing because another connection holds a lock. */
export function isLocked(error: unknown): boolean {
  const code = codeOf(error);
  return code === "SQLITE_BUSY" || code === "SQLITE_BUSY_RECOVERY";
}

/** The driver's errors only imitate `Error`, and from its second file on jest sees no error. */
function realError(error: unknown): unknown {
  const code = codeOf(error);
  if (code === undefined) return error;
  return Object.assign(new Error(messageOf(error)), { name: "SqliteError", code });
}
