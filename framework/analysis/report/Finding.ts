import type { Severity } from "../checks/Rule";

/** One thing that `qframe check` has to say. */
export interface Finding {
  /** Relative to the app's root, with forward slashes. */
  readonly file: string;
  /** Lines and columns count from 1. */
  readonly line: number;
  readonly column: number;
  readonly severity: Severity;
  /** The kind of finding, such as `missing-view`. */
  readonly code: string;
  readonly message: string;
  /** Set on a note that nobody can act on. The terminal only counts those. */
  readonly quiet?: true;
}
