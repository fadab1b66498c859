import { checkKeys } from "../database/checkKeys";
import { cannotOpen, parseDsn, type Source } from "../database/parseDsn";
import { QframeError } from "../errors";
import { extractSelect } from "./extractSelect";
import { IteratorTable, maxNameLength, type DataIterator } from "./IteratorTable";
import { listTables } from "./listTables";
import { MysqlReader } from "./MysqlReader";
import type { Limits, Reader } from "./Reader";
import { RowTemplate } from "./RowTemplate";
import { SharedRuns } from "./SharedRuns";
import { SqliteReader } from "./SqliteReader";

/** The options of `DataIterators.open`. */
export interface DataIteratorsOptions {
  /** Where stored queries run, by default the DSN itself. Their authors can read all that it can. */
  readerDsn?: string | undefined;
  /** How long a query may run. The default is 2,000. */
  timeoutMs?: number | undefined;
  /** More rows than this are an error. The default is 1,000. */
  maxRows?: number | undefined;
  /** How long reading or writing the table `iterators` waits for a lock, as in `openDatabase`. */
  lockWaitMs?: number | undefined;
}

/** Stored queries with stored templates, kept in the table `iterators`. */
export class DataIterators {
  readonly #table: IteratorTable;
  readonly #reader: Reader;
  readonly #engine: Source["engine"];
  readonly #runs: SharedRuns;
  readonly #pending = new Set<Promise<unknown>>();
  #closed?: Promise<void>;

  private constructor(table: IteratorTable, reader: Reader, engine: Source["engine"]) {
    this.#table = table;
    this.#reader = reader;
    this.#engine = engine;
    this.#runs = new SharedRuns(reader);
  }

  /** Connects, and creates the table if need be. */
  static async open(dsn: string, options: DataIteratorsOptions = {}): Promise<DataIterators> {
    const limits = checkOptions(options);
    const source = parseDsn(options.readerDsn ?? dsn);
    const table = await IteratorTable.open(dsn, options.lockWaitMs);
    let reader: Reader | undefined;
    try {
      reader =
        source.engine === "mysql"
          ? new MysqlReader(source, limits)
          : new SqliteReader(source.file, limits);
      // A wrong DSN should stop the start, and not the first page.
      if (options.readerDsn !== undefined) await reader.read("select 1", "describe");
      return new DataIterators(table, reader, source.engine);
    } catch (error) {
      await Promise.all([table.close(), reader?.close()]);
      throw cannotOpen(source, error);
    }
  }

  /** The HTML of a stored iterator, or nothing if there is none of this name. */
  render(name: string): Promise<string> {
    return this.#whileOpen(async () => {
      const iterator = await this.#table.find(textOf(name).trim());
      if (!iterator) return "";
      try {
        const { columns, rows } = await this.#runs.run(this.#select(iterator.query));
        return new RowTemplate(iterator.template, columns).render(rows);
      } catch (error) {
        if (!(error instanceof QframeError)) throw error;
        const message = `Iterator "${iterator.name}": ${error.message}`;
        throw new QframeError(error.code, message, error.cause ? { cause: error.cause } : {});
      }
    });
  }

  /** The HTML that an iterator would give. It is checked as by `save`, and not stored. */
  preview({ query, template }: Pick<DataIterator, "query" | "template">): Promise<string> {
    return this.#whileOpen(async () => {
      const { columns, rows } = await this.#runs.run(this.#select(query));
      const compiled = new RowTemplate(textOf(template), columns);
      compiled.checkColumns();
      return compiled.render(rows);
    });
  }

  /**
   * Checks an iterator without running its query, and stores it in place of any of the same name.
   * The error's `code` tells the field: `QF_ITERATOR_NAME`, `_QUERY` or `_TEMPLATE`.
   */
  save(iterator: DataIterator): Promise<void> {
    return this.#whileOpen(async () => this.#table.save(await this.#checked(iterator)));
  }

  /**
   * Like `save`, but it takes the place of `stored` alone, under the same name or a new one. It
   * resolves to false, and changes nothing, if `stored` has changed or another has the name.
   */
  replace(stored: DataIterator | undefined, iterator: DataIterator): Promise<boolean> {
    return this.#whileOpen(async () => this.#table.replace(stored, await this.#checked(iterator)));
  }

  /** The stored iterator of this name. */
  find(name: string): Promise<DataIterator | undefined> {
    return this.#whileOpen(() => this.#table.find(textOf(name).trim()));
  }

  /** All stored iterators, by name. */
  list(): Promise<DataIterator[]> {
    return this.#whileOpen(() => this.#table.list());
  }

  /** The tables and views that a stored query can read, by name, with their columns. */
  listTables(): Promise<{ name: string; columns: string[] }[]> {
    return this.#whileOpen(() => listTables(this.#runs, this.#engine));
  }

  /** Deletes an iterator, and tells whether there was one. */
  remove(name: string): Promise<boolean> {
    return this.#whileOpen(() => this.#table.remove(textOf(name).trim()));
  }

  /** Lets running calls finish, then ends the connections and child processes. */
  close(): Promise<void> {
    return (this.#closed ??= Promise.allSettled(this.#pending).then(async () => {
      await this.#reader.close();
      // The last connection to close tidies SQLite's log away, and a reader cannot.
      await this.#table.close();
    }));
  }

  async #checked(iterator: DataIterator): Promise<DataIterator> {
    const { query, template } = iterator;
    const name = checkName(textOf(iterator.name).trim());
    const { columns } = await this.#reader.read(this.#select(query), "describe");
    new RowTemplate(textOf(template), columns).checkColumns();
    return { name, query, template };
  }

  #select(query: string): string {
    return extractSelect(textOf(query), this.#engine);
  }

  async #whileOpen<T>(work: () => Promise<T>): Promise<T> {
    if (this.#closed) throw new QframeError("QF_LIFECYCLE", "These DataIterators are closed.");
    const running = work();
    this.#pending.add(running);
    return running.finally(() => this.#pending.delete(running));
  }
}

/** A field that a form left out is empty, and gets the error of an empty one. */
function textOf(value: unknown): string {
  return typeof value === "string" ? value : "";
}

function checkName(name: string): string {
  const refuse = (fault: string) => new QframeError("QF_ITERATOR_NAME", `The name ${fault}.`);
  if (name === "") throw refuse("is empty");
  if ([...name].length > maxNameLength) throw refuse(`is over ${maxNameLength} characters long`);
  if (/[{}\p{Cc}]/u.test(name)) throw refuse("cannot hold a brace or a control character");
  return name;
}

function checkOptions(options: DataIteratorsOptions): Limits {
  checkKeys("DataIterators", options, ["readerDsn", "timeoutMs", "maxRows", "lockWaitMs"]);
  const limits = { timeoutMs: options.timeoutMs ?? 2_000, maxRows: options.maxRows ?? 1_000 };
  for (const [key, value] of Object.entries(limits)) {
    // A longer timer would fire at once.
    if (!Number.isInteger(value) || value < 1 || value >= 2 ** 31) {
      const message = `DataIterators needs an integer from 1 to ${2 ** 31 - 1} for ${key}.`;
      throw new QframeError("QF_BAD_SETTING", message);
    }
  }
  return limits;
}
