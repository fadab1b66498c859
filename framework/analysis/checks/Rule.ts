import type { Remedy, Site } from "../../errors";
import type { Status } from "../../rules/Status";
import type { ts } from "../program/compiler";
import type { AppSummary } from "../summaries/AppSummary";
import type { TypedView } from "../summaries/views/ViewSummary";

/** An error is a request that fails. A warning is likely a mistake. A note says what went unchecked. */
export type Severity = "error" | "warning" | "note";

/** Finds one kind of mistake, by reading the summaries. It has either method, or both. */
export interface Rule {
  /** What its findings are called, such as `missing-view`. */
  readonly code: string;
  readonly severity: Severity;
  check?(app: AppSummary): Iterable<Problem>;
  /** Its results are kept until the view, its variables or the app's code change. */
  checkView?(view: TypedView, app: AppSummary): Iterable<Problem>;
}

/** One thing that a rule has found. */
export interface Problem extends Remedy {
  readonly at: ts.Node | Site;
  readonly message: string;
  /** The expressions that a value came through on its way here, from its source on. */
  readonly way?: readonly ts.Node[] | undefined;
  /** Set where the rule's errors do not apply, because the request still succeeds. */
  readonly isHarmless?: boolean;
  /** Set if the rule could not decide. The finding is then an `unchecked` note. */
  readonly isUnchecked?: boolean;
  /** How the reader can let the check decide. A note without advice is only counted. */
  readonly advice?: string | undefined;
  /** The condition that an editor can offer to add. */
  readonly missingCondition?: { readonly command: string; readonly status: Status };
}

/** Says that a rule could not decide something. */
export function unchecked(at: Problem["at"], message: string, advice?: string): Problem {
  return { at, message, isUnchecked: true, advice };
}
