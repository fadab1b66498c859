import { HttpError } from "../errors";

/** How much one request may send, how much all may ask together, and how long things may take. */
export interface Limits {
  /** Bytes of a form, JSON or raw body, without uploads. Default: 1 MiB. */
  bodyBytes: number;
  /** Fields in a query or form, and values in JSON. Default: 5,000. */
  fields: number;
  /** Levels of brackets in a name, and of nesting in JSON. Default: 16. */
  nesting: number;
  /** Bytes of all uploads together. Default: 20 MiB. */
  uploadBytes: number;
  /** Uploaded files. Default: 20. */
  uploadFiles: number;
  /** Bytes that the bodies of all running requests hold in memory together. Default: 64 MiB. */
  totalBodyBytes: number;
  /** Requests that wait for their turn, and likewise those whose commands run. Default: 5,000. */
  waitingRequests: number;
  /** Time for which a request may expect to wait for its turn under lasting load. Default: 1 s. */
  waitMs: number;
  /** Time for filters, commands and the target together. Default: 30 s. */
  commandMs: number;
  /** Time for which a client may neither send nor take a byte that is due. Default: 30 s. */
  stallMs: number;
  /** Time for which `close()` waits for running requests. Default: 30 s. */
  shutdownMs: number;
}

export const defaultLimits: Readonly<Limits> = {
  bodyBytes: 2 ** 20,
  fields: 5000,
  nesting: 16,
  uploadBytes: 20 * 2 ** 20,
  uploadFiles: 20,
  totalBodyBytes: 32 * 2 ** 20,
  waitingRequests: 5000,
  waitMs: 1000,
  commandMs: 30_000,
  stallMs: 30_000,
  shutdownMs: 30_000,
};

/** Ends a request that one of the server's own rules turns away. The log names the rule. */
export class Refused extends HttpError {
  constructor(
    readonly rule: string,
    status: number,
    message: string,
    headers?: readonly string[],
  ) {
    super(status, message, headers);
  }
}

/** Ends a request that the server cannot afford to run, and so must be answered cheaply. */
export class Overloaded extends Refused {}

/** What `Retry-After` tells a client that found the server full. */
export const retryAfterSeconds = "2";
/** nginx's code for a request whose client left. It is only ever seen in logs and events. */
export const clientLeftStatus = 499;

// These are made once: a new error takes its stack, which an overloaded server has no time for.
const busy = (limit: keyof Limits): Overloaded => {
  const message = "The site is too busy just now. Please try again in a moment.";
  return new Overloaded(`limits.${limit}`, 503, message, ["retry-after", retryAfterSeconds]);
};

/** The refusals of a request for which the server has no room just now, by limit. */
export const tooBusy = {
  totalBodyBytes: busy("totalBodyBytes"),
  waitingRequests: busy("waitingRequests"),
  waitMs: busy("waitMs"),
};

export const clientLeft = new Overloaded(
  "client-left",
  clientLeftStatus,
  "The client left before its turn.",
);

/** What a visitor is told about each limit. */
const sentences = {
  bodyBytes: (max: number) => `What you sent is too large. It may be up to ${sizeOf(max)}.`,
  fields: (max: number) => `The form has too many fields. It may have up to ${countOf(max)}.`,
  nesting: (max: number) => `What you sent is nested too deeply. It may have up to ${max} levels.`,
  uploadBytes: (max: number) => `The upload is too large. It may be up to ${sizeOf(max)} in all.`,
  uploadFiles: (max: number) => `There are too many files. You may send up to ${countOf(max)}.`,
};

/** The refusal of a request that is past a limit. The visitor gets its size, and the log its name. */
export function pastLimit(limits: Limits, name: keyof typeof sentences): HttpError {
  const message = sentences[name](limits[name]);
  return new Refused(`limits.${name}`, name === "nesting" ? 400 : 413, message);
}

function countOf(count: number): string {
  return count.toLocaleString("en");
}

/** Rounded down, in the units that the setting was most likely written in: of 1,000 or of 1,024. */
function sizeOf(bytes: number): string {
  const step = bytes % 1000 === 0 && bytes % 2 ** 20 !== 0 ? 1000 : 1024;
  const units = ["bytes", "KB", "MB", "GB"];
  const power = Math.max(
    0,
    units.findLastIndex((_, each) => bytes >= step ** each),
  );
  return `${Math.floor((10 * bytes) / step ** power) / 10} ${units[power]}`;
}

/** Refuses a field's name that has too many brackets. */
export function checkNesting(name: string, limits: Limits): void {
  let depth = 0;
  for (let at = name.indexOf("["); at >= 0; at = name.indexOf("[", at + 1)) {
    if (++depth > limits.nesting) throw pastLimit(limits, "nesting");
  }
}
