import { QframeError } from "../errors";

/** A row's values as they print. NULL is empty. */
export type Row = readonly string[];

export interface Result {
  readonly columns: readonly string[];
  readonly rows: readonly Row[];
}

export interface Limits {
  readonly timeoutMs: number;
  readonly maxRows: number;
}

/** Runs stored queries where they cannot write, and cannot hold up the event loop. */
export interface Reader {
  /** With `"describe"` the query is compiled and not run, so there are no rows. */
  read(select: string, mode: "describe" | "run"): Promise<Result>;
  close(): Promise<void>;
}

/** A few rows can be large enough to use up the server's memory. */
const maxResultBytes = 16 * 1024 * 1024;

/** Collects rows, and throws as soon as there are too many or they are too large. */
export class RowCollector {
  readonly rows: Row[] = [];
  private bytes = 0;

  constructor(private readonly maxRows: number) {}

  add(values: readonly (string | number | bigint | Buffer | null)[]): void {
    if (this.rows.length === this.maxRows) throw tooMuch(`${this.maxRows} rows`);
    for (const value of values) {
      if (typeof value === "string" || Buffer.isBuffer(value)) {
        this.bytes += Buffer.byteLength(value);
      }
    }
    if (this.bytes > maxResultBytes) throw tooMuch(`${maxResultBytes / 2 ** 20} MB`);
    this.rows.push(values.map((value) => value?.toString() ?? ""));
  }
}

function tooMuch(limit: string): QframeError {
  const message = `The query gives more than ${limit}. Narrow it with WHERE or LIMIT.`;
  return new QframeError("QF_ITERATOR_ROWS", message);
}

export function timedOut({ timeoutMs }: Limits): QframeError {
  return new QframeError("QF_ITERATOR_TIMEOUT", `The query was stopped after ${timeoutMs} ms.`);
}

export function badQuery(fault: string, cause?: unknown): QframeError {
  return new QframeError("QF_ITERATOR_QUERY", `The query ${fault}`, cause ? { cause } : undefined);
}

export function notReadOnly(detail = ""): QframeError {
  return badQuery(`must be one read-only SELECT${detail}.`);
}
