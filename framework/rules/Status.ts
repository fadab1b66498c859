/** How a command ended: a positive integer, or text that starts with a letter. Not an HTTP code. */
export type Status = number | string;

export const CMD_SUCCESS = 200;
export const CMD_UNPROCESSED = 400;
export const CMD_ERROR = 500;
export const CMD_FORBIDDEN = 403;
export const CMD_NOT_FOUND = 404;

const constants = { CMD_SUCCESS, CMD_UNPROCESSED, CMD_ERROR, CMD_FORBIDDEN, CMD_NOT_FOUND };

export function isStatus(value: unknown): value is Status {
  if (typeof value === "number") return Number.isSafeInteger(value) && value > 0;
  return typeof value === "string" && /^\p{L}/u.test(value);
}

/** A status as its author would write it. */
export function statusName(status: Status): string {
  const name = Object.entries(constants).find(([, value]) => value === status)?.[0];
  return name ?? JSON.stringify(status);
}

/** Ends the sentence that names a value which is not a status. */
export function notAStatus(value: unknown): string {
  const shown =
    typeof value === "string"
      ? JSON.stringify(value)
      : Object(value) === value
        ? "an object"
        : String(value);
  return `${shown}, which is not a status. Use one such as Command.CMD_SUCCESS or "sold-out".`;
}

/** The status with which a guard refuses when it returns anything but `true`. */
export function refusalFor(verdict: unknown): Status {
  return typeof verdict === "string" && isStatus(verdict) ? verdict : CMD_FORBIDDEN;
}
