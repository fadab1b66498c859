import type { Severity } from "../checks/Rule";

/** A place in one of the app's files. */
export interface Position {
  /** Relative to the app's root, with forward slashes. */
  readonly file: string;
  /** Lines and columns count from 1. */
  readonly line: number;
  readonly column: number;
}

/** One thing that `qframe check` has to say. */
export interface Finding extends Position {
  readonly severity: Severity;
  /** The kind of finding, such as `missing-view`. */
  readonly code: string;
  readonly message: string;
  /** The lines that a visitor's text came through, from its source to this place. */
  readonly way?: readonly Position[];
  /** Set on a note that nobody can act on. The terminal only counts those. */
  readonly quiet?: true;
}
