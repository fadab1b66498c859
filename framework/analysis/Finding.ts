import type { Site } from "../errors";

/** An error breaks a page. A warning is likely a mistake. A note says what went unchecked. */
export type Severity = "error" | "warning" | "note";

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
}

/** The severity of each code. docs/check.md explains them. */
export const severities = {
  "missing-view": "error",
  "unsaved-variable": "error",
  "view-type": "error",
  unprintable: "error",
  "escaped-html": "error",
  "lost-html": "error",
  "broken-link": "error",
  "lost-cmd": "error",
  "unknown-field": "error",
  "missing-field": "error",
  "field-type": "error",
  "missing-enctype": "error",
  "refused-method": "error",
  "unhandled-status": "error",
  "bad-status": "error",
  "unknown-command": "error",
  "missing-include": "error",
  "missing-parameter": "error",
  "missing-service": "error",
  "abstract-command": "error",
  "reserved-name": "error",
  "view-syntax": "error",
  "start-up": "error",
  "backstop-status": "warning",
  "unused-condition": "warning",
  "unescaped-output": "warning",
  "unused-view": "warning",
  "never-saved": "warning",
  "never-sent": "warning",
  "unhandled-refusal": "note",
  "fallback-link": "note",
  unchecked: "note",
} as const satisfies Record<string, Severity>;

export type Code = keyof typeof severities;

/** A finding as a check makes it. */
export interface Remark {
  readonly site: Site;
  readonly code: Code;
  readonly message: string;
}

/** What a check makes of one place, if anything. */
export type Verdict = Omit<Remark, "site"> | undefined;
