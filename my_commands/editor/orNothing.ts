import type { RequestHelper } from "qframe";

/** For a note beside a form. If it cannot be read, the form and its text must still come back. */
export function orNothing<T>(request: RequestHelper, note: Promise<T>): Promise<T | undefined> {
  return note.catch((err: unknown) => void request.log.error({ err }, "A note was not read"));
}
