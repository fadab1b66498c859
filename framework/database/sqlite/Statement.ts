import type { Result } from "../Engine";
import { toInteger, type Parameter } from "../values";
import type { SqliteStatement } from "./SqliteHandle";

type Row = Record<string, unknown>;

/** Reading the names of its columns takes as long as lists save on this many rows. */
const fewRows = 4;

/**
 * A compiled statement. Its rows are read as lists and made into objects here: the driver's own
 * objects take a quarter longer to make, and are slower to read.
 */
export class Statement {
  /** A `*` stands for other columns once a table has changed, so its names are read at each run. */
  readonly #hasFixedColumns: boolean;
  /** Where the names cannot be kept, lists are used only once there have been more than a few rows. */
  #readsLists: boolean;
  #names: string[] | undefined;

  constructor(
    private readonly compiled: SqliteStatement,
    sql: string,
  ) {
    this.#readsLists = this.#hasFixedColumns = !sql.includes("*");
  }

  execute(values: Parameter[]): Result {
    if (this.compiled.reader) {
      return { rows: this.#readsLists ? this.#readLists(values) : this.#readObjects(values) };
    }
    const { changes, lastInsertRowid } = this.compiled.run(values);
    return { insertId: BigInt(lastInsertRowid), numAffectedRows: BigInt(changes), rows: [] };
  }

  *stream(values: Parameter[]): Generator<Result> {
    let names: string[] | undefined;
    for (const list of this.compiled.raw().iterate(values)) {
      yield { rows: [rowOf((names ??= this.#columnNames()), list)] };
    }
  }

  #readLists(values: Parameter[]): Row[] {
    const lists = this.compiled.raw().all(values);
    const names = this.#columnNames();
    return lists.map((list) => rowOf(names, list));
  }

  #readObjects(values: Parameter[]): Row[] {
    const rows = this.compiled.all(values);
    this.#readsLists = rows.length > fewRows;
    for (const row of rows) {
      for (const name in row) if (typeof row[name] === "bigint") row[name] = toInteger(row[name]);
    }
    return rows;
  }

  /** SQLite notices a changed table only when the statement runs, so this is asked after that. */
  #columnNames(): string[] {
    if (this.#names && this.#hasFixedColumns) return this.#names;
    return (this.#names = this.compiled.columns().map(({ name }) => name));
  }
}

function rowOf(names: readonly string[], list: readonly unknown[]): Row {
  const row: Row = {};
  for (let i = 0; i < names.length; i++) {
    const value = list[i];
    row[names[i]!] = typeof value === "bigint" ? toInteger(value) : value;
  }
  return row;
}
