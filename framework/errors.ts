/** Every code that a `QframeError` can carry. docs/errors.md gives the cause and remedy of each. */
export const errorCodes = [
  "QF_STARTUP",
  "QF_UNKNOWN_COMMAND",
  "QF_DUPLICATE_COMMAND",
  "QF_BAD_COMMAND",
  "QF_BAD_CONDITION",
  "QF_BAD_ROUTE",
  "QF_BAD_SETTING",
  "QF_MISSING_VIEW",
  "QF_VIEW_SYNTAX",
  "QF_FROZEN",
  "QF_LIFECYCLE",
  "QF_LISTEN",
  "QF_SECRET",
  "QF_NO_GUARD",

  "QF_BAD_STATUS",
  "QF_NESTING",
  "QF_FILTER_RESULT",
  "QF_BAD_PROVIDER",
  "QF_UNKNOWN_SERVICE",
  "QF_RESERVED_NAME",
  "QF_BAD_SCHEMA",
  "QF_NO_TARGET",
  "QF_VIEW_FAILED",
  "QF_NO_URL",
  "QF_BAD_RESPONSE",
  "QF_BODY_CONSUMED",
  "QF_COOKIE_TOO_LARGE",
  "QF_DEADLINE",

  "QF_BAD_DSN",
  "QF_DRIVER_MISSING",
  "QF_DATABASE_OPEN",
  "QF_DATABASE_BUSY",
  "QF_TRANSACTION",
  "QF_MIGRATION_FAILED",
  "QF_ITERATOR_NAME",
  "QF_ITERATOR_QUERY",
  "QF_ITERATOR_TEMPLATE",
  "QF_ITERATOR_TIMEOUT",
  "QF_ITERATOR_ROWS",

  "QF_TEST_CLIENT",
  "QF_CLI",
] as const;

/** The `code` of a `QframeError`. */
export type ErrorCode = (typeof errorCodes)[number];

/** An error that qframe raises on purpose. Its message names the culprit. */
export class QframeError extends Error {
  override name = "QframeError";
  /** What went wrong. Unlike the message, it stays the same between releases. */
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}

/** A dispatcher found no target, or named a view that is not a file in its folder. */
export class DispatchException extends QframeError {
  override name = "DispatchException";

  constructor(message: string, code: ErrorCode = "QF_NO_TARGET") {
    super(code, message);
  }
}

/** Ends a request with an error page. The message is written for the visitor. */
export class HttpError extends Error {
  constructor(
    readonly status: number,
    message = "",
    readonly headers: readonly string[] = [],
  ) {
    super(message);
  }
}

/** The error page that a throw stands for, if it is a refusal and no fault that should be logged. */
export function asHttpError(thrown: unknown): HttpError | undefined {
  if (thrown instanceof HttpError) return thrown;
  if (codeOf(thrown) !== "QF_DATABASE_BUSY") return undefined;
  return new HttpError(503, "The site is busy. Please try again in a moment.");
}

/** A place in a file. `file` is absolute; lines and columns count from 1. */
export interface Site {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

/** A name that is not known, and the known one that was likely meant. */
export interface Misspelling {
  readonly written: string;
  readonly meant: string;
}

/** What an editor needs to mend a fault. */
export interface Remedy {
  readonly misspelling?: Misspelling | undefined;
  /** The file of a view that does not exist. */
  readonly missingView?: string | undefined;
}

/** A fault in the wiring. The message does not repeat the site. */
export interface Problem extends Remedy {
  readonly code: ErrorCode;
  readonly message: string;
  readonly site?: Site | undefined;
}

/** The message of anything thrown. `instanceof Error` fails across jest's realms. */
export function messageOf(error: unknown): string {
  const message = (error as { message?: unknown } | null | undefined)?.message;
  if (typeof message === "string") return message;
  if (typeof error !== "object") return String(error);
  return (require("node:util") as typeof import("node:util")).inspect(error);
}

/** The `code` of anything thrown, such as `"ENOENT"`. */
export function codeOf(error: unknown): unknown {
  return (error as { code?: unknown } | null | undefined)?.code;
}

/** The places in a stack trace, innermost first, without those of Node itself. */
export function sitesIn(stack: string | undefined): Site[] {
  // Only a frame that ends in a bracket starts with a name. A path may hold brackets of its own.
  const frame = /^\s+at (?:async )?(?:(?=.*\)$).*? \()?(.+):(\d+):(\d+)\)?$/gm;
  const frames = String(stack).matchAll(frame);
  return [...frames]
    .filter(([, file = ""]) => !/^(node:|eval at )/.test(file))
    .map(([, file = "", line, column]) => ({
      file: file.startsWith("file:")
        ? (require("node:url") as typeof import("node:url")).fileURLToPath(file)
        : file,
      line: Number(line),
      column: Number(column),
    }));
}

/** Remembers who called `callee`. The stack is only parsed if somebody asks. */
export function callerOf(callee: (...args: never[]) => unknown): () => Site | undefined {
  const trace: { stack?: string } = {};
  Error.captureStackTrace(trace, callee);
  return () => sitesIn(trace.stack)[0];
}

/** ` Did you mean "AddTask"?` if one of `known` is a likely spelling of `name`, else nothing. */
export function didYouMean(name: string, known: Iterable<string>): string {
  return suggest(findMisspelling(name, known));
}

/** The same sentence, for a misspelling that has been found already. */
export function suggest(misspelling: Misspelling | undefined): string {
  return misspelling ? ` Did you mean "${misspelling.meant}"?` : "";
}

/** The closest of `known`, if it is close enough to be what was meant. */
export function findMisspelling(name: string, known: Iterable<string>): Misspelling | undefined {
  let best: string | undefined;
  let limit = Math.max(1, Math.min(3, Math.floor(name.length / 3)));
  for (const candidate of known) {
    if (Math.abs(candidate.length - name.length) > limit) continue;
    const distance = editDistance(name.toLowerCase(), candidate.toLowerCase());
    if (distance <= limit) [best, limit] = [candidate, distance - 1];
  }
  return best === undefined ? undefined : { written: name, meant: best };
}

/** Insertions, deletions, replacements and swaps of neighbours count one each. */
function editDistance(a: string, b: string): number {
  let before: number[] = [];
  let above = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      row[j] = Math.min(
        above[j]! + 1,
        row[j - 1]! + 1,
        above[j - 1]! + (a[i - 1] === b[j - 1] ? 0 : 1),
        swapped ? before[j - 2]! + 1 : Infinity,
      );
    }
    [before, above] = [above, row];
  }
  return above[b.length]!;
}
