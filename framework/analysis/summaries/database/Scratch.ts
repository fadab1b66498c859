import { loadSqlite } from "../../../database/sqlite/loadSqlite";
import type { SqliteHandle } from "../../../database/sqlite/SqliteHandle";
import { verbOf } from "../../../database/statements";
import { messageOf } from "../../../errors";

export interface Column {
  readonly name: string;
  /** As the migration wrote it, in lower case. */
  readonly type: string;
  readonly isNullable: boolean;
  /** The database gives it a value if an insert does not. */
  readonly isFilled: boolean;
  /** Its default, if that is a text. */
  readonly defaultText: string | undefined;
  /** It is the whole primary key. */
  readonly isKey: boolean;
  /** The table, in lower case, that it alone refers to as a foreign key. */
  readonly parent: string | undefined;
}

export interface Table {
  readonly name: string;
  readonly isView: boolean;
  /** The statement that would create it as it is now. */
  readonly definition: string;
  readonly columns: readonly Column[];
}

/** What SQLite makes of a statement. */
export interface Prepared {
  /** SQLite's own words, if it refuses the statement. */
  readonly error?: string;
  readonly reads: readonly string[];
  readonly writes: readonly string[];
  /** The columns of its rows. One that is not computed says where it comes from. */
  readonly columns: readonly { name: string; table?: string | null; column?: string | null }[];
}

type Row = Record<string, unknown>;

/** What stands for a computed part of a statement, where something must. */
export const filler = "null";

const writingVerbs = new Set(["insert", "replace", "update", "delete"]);

export function hasSqlite(): boolean {
  try {
    return Boolean(loadSqlite());
  } catch {
    return false;
  }
}

export function openBlank(): SqliteHandle {
  return loadSqlite()(":memory:", { readonly: false, timeout: 0 });
}

/** The table that one of SQLite's errors says is missing. */
export function missingTableIn(error: string | undefined): string | undefined {
  return /^no such table: (?:main\.)?(.+)/.exec(error ?? "")?.[1];
}

/** An empty database in memory with an app's schema. SQLite reads all SQL for the checker. */
export class Scratch {
  /** By name, in lower case. */
  readonly tables = new Map<string, Table>();
  readonly #handle = openBlank();
  readonly #tableAtPage = new Map<unknown, string>();
  readonly #prepared = new Map<string, Prepared>();

  constructor(definitions: readonly string[]) {
    // What follows from a foreign key is not the statement's own doing.
    this.#handle.exec("pragma foreign_keys = off");
    for (const definition of definitions) this.#handle.exec(definition);
    for (const row of this.#all("select type, name, tbl_name, rootpage, sql from sqlite_schema")) {
      const name = String(row.tbl_name);
      if (name.startsWith("sqlite_")) continue;
      if (row.rootpage) this.#tableAtPage.set(row.rootpage, name);
      if (row.type !== "table" && row.type !== "view") continue;
      const isView = row.type === "view" || !row.rootpage;
      this.tables.set(name.toLowerCase(), {
        name,
        isView,
        definition: String(row.sql),
        columns: this.#columnsOf(name),
      });
    }
  }

  prepare(sql: string, parameters: number): Prepared {
    let prepared = this.#prepared.get(sql);
    if (!prepared) this.#prepared.set(sql, (prepared = this.#prepare(sql, parameters)));
    return prepared;
  }

  /** The `table.column` that an insert leaves NULL though it may not be. The insert is undone. */
  columnLeftNull(sql: string, parameters: number): string | undefined {
    this.#handle.exec("begin");
    try {
      const statement = this.#handle.prepare(sql);
      statement[statement.reader ? "all" : "run"](Array<bigint>(parameters).fill(1n));
      return undefined;
    } catch (error) {
      return /^NOT NULL constraint failed: (.+)/.exec(messageOf(error))?.[1];
    } finally {
      if (this.#handle.inTransaction) this.#handle.exec("rollback");
    }
  }

  /** The tables that the foreign keys of a table name. */
  parentsOf(table: string): string[] {
    const keys = this.#all("select * from pragma_foreign_key_list(?)", [table]);
    return keys.map((key) => String(key.table));
  }

  #all(sql: string, parameters: (string | null)[] = []): Row[] {
    return this.#handle.prepare(sql).all(parameters);
  }

  #columnsOf(table: string): Column[] {
    let rows: Row[];
    try {
      rows = this.#all("select * from pragma_table_xinfo(?)", [table]);
    } catch {
      // A view whose table is gone has no columns, and each query of it is refused.
      return [];
    }
    const keys = rows.filter(({ pk }) => pk).length;
    const references = this.#all(
      'select min("from") as own, lower("table") as parent from pragma_foreign_key_list(?) group by id having count(*) = 1',
      [table],
    );
    return rows.map(({ name, type, notnull, dflt_value, pk, hidden }) => {
      const declared = String(type).toLowerCase();
      const counts = Boolean(pk) && keys === 1 && ["integer", "serial"].includes(declared);
      const hasDefault = dflt_value !== null && String(dflt_value).toLowerCase() !== "null";
      const isFilled = counts || hasDefault || Boolean(hidden);
      const parents = references.filter(({ own }) => own === name);
      return {
        ...{ name: String(name), type: declared, isNullable: !notnull && !pk, isFilled },
        defaultText: /^'([^']*)'$/.exec(String(dflt_value))?.[1],
        isKey: Boolean(pk) && keys === 1,
        parent: parents.length === 1 ? String(parents[0]!.parent) : undefined,
      };
    });
  }

  #prepare(sql: string, parameters: number): Prepared {
    try {
      const statement = this.#handle.prepare(sql);
      const steps = this.#all(`explain ${sql}`, Array<null>(parameters).fill(null));
      const tablesOf = (opcode: string, page: string): string[] =>
        steps.flatMap(
          (step) => (step.opcode === opcode && this.#tableAtPage.get(step[page])) || [],
        );
      const writes = new Set([...tablesOf("OpenWrite", "p2"), ...tablesOf("Clear", "p1")]);
      const reads = new Set([...tablesOf("OpenRead", "p2"), ...tablesOf("ReopenIdx", "p2")]);
      const columns = statement.reader ? statement.columns() : [];
      if (writes.size + reads.size === 0) return { ...namesIn(sql), columns };
      return { reads: [...reads].filter((one) => !writes.has(one)), writes: [...writes], columns };
    } catch (error) {
      return { ...namesIn(sql), error: messageOf(error), columns: [] };
    }
  }
}

/**
 * The tables of a statement that the schema cannot explain. A blank database misses them one by
 * one, the one that is written first. An ending that only MySQL knows is cut off word by word.
 */
function namesIn(sql: string): Pick<Prepared, "reads" | "writes"> {
  const blank = openBlank();
  const names: string[] = [];
  for (let text = sql; text !== "";) {
    try {
      blank.prepare(text);
      break;
    } catch (error) {
      const name = missingTableIn(messageOf(error));
      if (name && !names.includes(name)) {
        names.push(name);
        blank.exec(`create table "${name.replaceAll('"', '""')}" (id)`);
      } else if (/syntax error|incomplete input|unrecognized token/.test(messageOf(error))) {
        text = text.replace(/\S*\s*$/, "");
      } else break;
    }
  }
  blank.close();
  const known = names.filter((name) => name !== filler);
  const writes = writingVerbs.has(verbOf(sql)) ? known.filter((name) => name === names[0]) : [];
  return { reads: known.filter((name) => !writes.includes(name)), writes };
}
