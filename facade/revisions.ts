import { createHash } from "node:crypto";
import { isDeepStrictEqual } from "node:util";

/** Somebody has changed a row since the form that would replace it was opened. */
export class EditConflict extends Error {
  override name = "EditConflict";

  /** `theirs` has the fields as they are stored. */
  constructor(readonly theirs: object) {
    super("The row has been changed since this revision");
  }
}

/**
 * What a form starts with: a row's fields, and their revision. That is a hash and not a counter, so
 * it also shows a change by another program that shares an adopted table.
 */
export function withRevision<Fields extends object>(fields: Fields): Fields & { revision: string } {
  return { ...fields, revision: hashOf(fields) };
}

/** Throws `EditConflict` unless `stored` is still at the form's revision, if the form has one. */
export function checkRevision<Fields extends object>(
  revision: string | undefined,
  stored: Fields,
  typed: Fields,
): void {
  // The second half of a double click finds its own values stored, which is no conflict.
  if (!revision || revision === hashOf(stored) || isDeepStrictEqual(stored, typed)) return;
  throw new EditConflict(stored);
}

export function hashOf(value: unknown): string {
  return createHash("sha256").update(JSON.stringify(value)).digest("hex");
}
