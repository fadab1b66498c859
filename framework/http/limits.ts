import { HttpError } from "../errors";

/** How much one request may send, and how long things may take. */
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
  commandMs: 30_000,
  stallMs: 30_000,
  shutdownMs: 30_000,
};

const units = {
  bodyBytes: "bytes",
  fields: "fields",
  nesting: "levels of nesting",
  uploadBytes: "bytes of uploads",
  uploadFiles: "files",
};

/** The refusal of a request that is past a limit. It names the limit. */
export function pastLimit(limits: Limits, name: keyof typeof units): HttpError {
  const message = `The request has more than ${limits[name]} ${units[name]} (limits.${name}).`;
  return new HttpError(name === "nesting" ? 400 : 413, message);
}

/** Refuses a field's name that has too many brackets. */
export function checkNesting(name: string, limits: Limits): void {
  let depth = 0;
  for (let at = name.indexOf("["); at >= 0; at = name.indexOf("[", at + 1)) {
    if (++depth > limits.nesting) throw pastLimit(limits, "nesting");
  }
}
