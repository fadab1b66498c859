import type { ts } from "../../program/compiler";
import type { AppSummary } from "../../summaries/AppSummary";
import type { TypedView } from "../../summaries/views/ViewSummary";
import type { Problem } from "../Rule";

/** One of the compiler's diagnostics for a view. */
export interface Complaint {
  readonly node: ts.Node;
  /** The compiler's own message. */
  readonly text: string;
  readonly view: TypedView;
  readonly app: AppSummary;
}

/** Says what a complaint means for the page, if anything. */
export type Judge = (complaint: Complaint) => Problem | undefined;
