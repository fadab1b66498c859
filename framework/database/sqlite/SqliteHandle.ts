import type { Parameter } from "../values";

type Row = Record<string, unknown>;

export type OpenSqlite = (
  file: string,
  options: { readonly: boolean; timeout: number },
) => SqliteHandle;

/** The part of better-sqlite3's database that qframe uses. Every integer is read as a bigint. */
export interface SqliteHandle {
  readonly inTransaction: boolean;
  prepare(sql: string): SqliteStatement;
  exec(statements: string): unknown;
  close(): unknown;
}

export interface SqliteStatement {
  /** Whether it gives rows. */
  readonly reader: boolean;
  /** Whether it leaves the database as it is. */
  readonly readonly: boolean;
  columns(): { name: string }[];
  run(values: Parameter[]): { changes: number | bigint; lastInsertRowid: number | bigint };
  all(values: Parameter[]): Row[];
  /** The same statement, whose rows are lists from now on. */
  raw(): {
    all(values: Parameter[]): unknown[][];
    iterate(values?: Parameter[]): Iterable<unknown[]>;
  };
  /** Gives it no values, and throws if it has a placeholder. */
  bind(): unknown;
}
