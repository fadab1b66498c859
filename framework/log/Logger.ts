import { codeOf, messageOf } from "../errors";
import { writeEntry } from "./writeEntry";

/** Writes one entry: a message, or details and a message. An error goes in `details.err`. */
export interface LogMethod {
  (message: string): void;
  (details: object, message?: string): void;
}

/** Where entries go. A pino logger is one, and so is `console`. */
export interface Logger {
  /** For finding a fault. The default logger drops these. */
  debug: LogMethod;
  /** Something happened as it should. */
  info: LogMethod;
  /** Something is wrong, but the request went on. */
  warn: LogMethod;
  /** Something failed. */
  error: LogMethod;
}

const secretKey = /^(.*password.*|passwd|.*secret|(set-)?cookie|authorization)$/i;
const hidden = "[redacted]";
/** Details are followed this deep. Deeper ones may hold anything, so they are left out. */
const maxDepth = 6;

/** A logger that hands each entry to `write`, whichever way round its arguments came. */
export function loggerOf(
  write: (level: keyof Logger, details: object, message?: string) => void,
): Logger {
  const method =
    (level: keyof Logger): LogMethod =>
    (first: string | object, second?: unknown) => {
      if (typeof first !== "string") return write(level, first, second as string | undefined);
      // Plain JavaScript may put the message first, as for `console`.
      const isObject = typeof second === "object" && second !== null;
      write(level, isObject ? second : second === undefined ? {} : { detail: second }, first);
    };
  return {
    debug: method("debug"),
    info: method("info"),
    warn: method("warn"),
    error: method("error"),
  };
}

/** JSON lines on standard output. It loads nothing, so a process that is failing can still report. */
export function defaultLogger(): Logger {
  return loggerOf((level, details, message) => {
    if (level !== "debug") writeEntry(level, details, message);
  });
}

/** A logger that adds `context` to each entry, keeps secrets out of it, and never throws. */
export function safeLogger(logger: Logger, context: object): Logger {
  return loggerOf((level, details, message) => {
    const text = hideSecrets(message ?? (isError(details) ? details.message : ""));
    try {
      const clean = scrub(isError(details) ? { err: details } : details, 0) as object;
      logger[level]({ ...context, ...clean }, text);
    } catch (error) {
      const failure = { ...context, entry: text, reason: hideSecrets(messageOf(error)) };
      writeEntry("error", failure, "Cannot log an entry");
    }
  });
}

/** Hides the password in any URL, such as a DSN. */
export function hideSecrets(text: string): string {
  return String(text).replace(/(:\/\/[^\s:/@]{0,256}:)\S{1,256}@/g, `$1${hidden}@`);
}

function isError(value: unknown): value is Error {
  return Object.prototype.toString.call(value) === "[object Error]" || value instanceof Error;
}

function scrub(value: unknown, depth: number): unknown {
  if (typeof value === "string") return hideSecrets(value);
  if (typeof value !== "object" || value === null) return value;
  if (depth > maxDepth) return "[too deep]";
  if (isError(value)) return scrubError(value, depth);
  if ("toJSON" in value && typeof value.toJSON === "function")
    return scrub(value.toJSON(), depth + 1);
  if (Array.isArray(value)) return value.map((item) => scrub(item, depth + 1));
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [
      key,
      secretKey.test(key) ? hidden : scrub(item, depth + 1),
    ]),
  );
}

/** Drivers hang whole statements and connection settings on their errors. Only the code is kept. */
function scrubError(error: Error, depth: number): Error {
  const cause = error.cause === undefined ? undefined : { cause: scrub(error.cause, depth + 1) };
  const clean = new Error(hideSecrets(messageOf(error)), cause);
  clean.stack = hideSecrets(error.stack ?? clean.message);
  const code = codeOf(error);
  return Object.assign(clean, { name: error.name }, code === undefined ? {} : { code });
}
