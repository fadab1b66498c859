import { types } from "node:util";
import { messageOf } from "../../errors";
import type { Parameter } from "../values";
import type { OpenSqlite, SqliteHandle, SqliteStatement } from "./SqliteHandle";

type Row = Record<string, unknown>;

/** The types of Node 20, which qframe is compiled against, do not have `node:sqlite`. */
interface NodeDatabase {
  readonly isTransaction: boolean;
  prepare(sql: string): NodeStatement;
  exec(statements: string): void;
  close(): void;
}

interface NodeStatement {
  readonly sourceSQL: string;
  readonly expandedSQL: string;
  columns(): { name: string }[];
  setReadBigInts(on: boolean): void;
  setReturnArrays(on: boolean): void;
  run(...values: Parameter[]): ReturnType<SqliteStatement["run"]>;
  all(): Row[];
  iterate(...values: Parameter[]): Iterable<Row>;
}

interface NodeSqlite {
  DatabaseSync: new (file: string, options: { readOnly: boolean; timeout: number }) => NodeDatabase;
  StatementSync: { prototype: Partial<NodeStatement> };
}

/** SQLite's result codes by number, as better-sqlite3 names them. */
const primaryCodes =
  `OK ERROR INTERNAL PERM ABORT BUSY LOCKED NOMEM READONLY INTERRUPT IOERR CORRUPT
  NOTFOUND FULL CANTOPEN PROTOCOL EMPTY SCHEMA TOOBIG CONSTRAINT MISMATCH MISUSE NOLFS AUTH FORMAT
  RANGE NOTADB`.split(/\s+/);
const extendedCodes: Record<number, string> = {
  261: "BUSY_RECOVERY",
  517: "BUSY_SNAPSHOT",
  275: "CONSTRAINT_CHECK",
  787: "CONSTRAINT_FOREIGNKEY",
  1299: "CONSTRAINT_NOTNULL",
  1555: "CONSTRAINT_PRIMARYKEY",
  1811: "CONSTRAINT_TRIGGER",
  2067: "CONSTRAINT_UNIQUE",
};

/** Node's own SQLite, made to answer as better-sqlite3 does. Nothing before Node 22.16. */
export function loadNodeSqlite(): OpenSqlite | undefined {
  const sqlite = process.getBuiltinModule("node:sqlite") as NodeSqlite | undefined;
  if (!sqlite?.StatementSync.prototype.setReturnArrays) return undefined;
  return (file, { readonly, timeout }): SqliteHandle => {
    const database = coded(() => new sqlite.DatabaseSync(file, { readOnly: readonly, timeout }));
    return {
      get inTransaction() {
        return database.isTransaction;
      },
      prepare: (sql) => coded(() => prepare(database, sql)),
      exec: (statements) => coded(() => database.exec(statements)),
      close: () => database.close(),
    };
  };
}

function prepare(database: NodeDatabase, sql: string): SqliteStatement {
  const statement = database.prepare(sql);
  // Node would run the first statement and drop the others without a word.
  if (
    !/^(?:[\s;]|--[^\n]*(?:\n|$)|\/\*(?:[^*]|\*(?!\/))*\*\/)*$/.test(
      sql.slice(statement.sourceSQL.length),
    )
  ) {
    throw new RangeError("The supplied SQL string contains more than one statement");
  }
  statement.setReadBigInts(true);
  function* iterate(values: Parameter[]): Generator<Row> {
    try {
      yield* statement.iterate(...values);
    } catch (error) {
      throw withCode(error);
    }
  }
  function* lists(values: Parameter[] = []): Generator<unknown[]> {
    for (const row of iterate(values)) yield Object.values(row).map(plainValue);
  }
  return {
    reader: statement.columns().length > 0,
    get readonly() {
      return onlyReads(database, sql);
    },
    columns: () => statement.columns(),
    run: (values) => coded(() => statement.run(...values)),
    // Node's own `all` counts the columns before SQLite has noticed that a table has changed.
    all: (values) => Array.from(iterate(values), plainRow),
    raw() {
      statement.setReturnArrays(true);
      return { all: (values) => [...lists(values)], iterate: lists };
    },
    bind() {
      // In the expanded text a placeholder has become NULL.
      if (statement.expandedSQL !== statement.sourceSQL)
        throw new RangeError("Too few parameter values");
    },
  };
}

/** Node does not pass on SQLite's own answer, so this reads the statement's program as SQLite does. */
function onlyReads(database: NodeDatabase, sql: string): boolean {
  const writes = ({ opcode, p2 }: Row) =>
    opcode === "Transaction"
      ? p2 !== 0
      : ["Vacuum", "Checkpoint", "JournalMode"].includes(opcode as string);
  return !database.prepare(`explain ${sql}`).all().some(writes);
}

/** Node's rows have no prototype, and its bytes are no `Buffer`. */
function plainRow(row: Row): Row {
  const plain = { ...row };
  for (const column in plain) plain[column] = plainValue(plain[column]);
  return plain;
}

function plainValue(value: unknown): unknown {
  if (typeof value !== "object" || !types.isUint8Array(value)) return value;
  return Buffer.from(value.buffer, value.byteOffset, value.length);
}

function coded<T>(call: () => T): T {
  try {
    return call();
  } catch (error) {
    throw withCode(error);
  }
}

function withCode(error: unknown): unknown {
  const { errcode } = error as { errcode?: number };
  if (errcode === undefined) return error;
  const code = `SQLITE_${extendedCodes[errcode] ?? primaryCodes[errcode & 0xff]}`;
  return Object.assign(new Error(messageOf(error)), { name: "SqliteError", code });
}
