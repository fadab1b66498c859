import { QframeError, type Site } from "../errors";

/** A view that does not compile, or that threw. */
export class ViewError extends QframeError {
  constructor(
    code: "QF_VIEW_SYNTAX" | "QF_VIEW_FAILED",
    /** The view's file, as the app's root sees it. */
    label: string,
    readonly site: Site,
    /** The message without the place. */
    readonly reason: string,
    cause?: unknown,
  ) {
    super(code, `${label}:${site.line}: ${reason}`, cause === undefined ? undefined : { cause });
  }
}
