import type { HttpResponse } from "../http/messages";

/** A response before the headers that every response gets. */
export interface Draft extends HttpResponse {
  /** The name of the view that made it. */
  view?: string | undefined;
  /** What was thrown, if that led to this error page. */
  thrown?: unknown;
}

declare const opaque: unique symbol;

/** What `Dispatcher.dispatch` makes. Only the controller looks inside. */
export interface Reply {
  readonly [opaque]: true;
}

export const htmlType = "text/html; charset=utf-8";
export const jsonType = "application/json; charset=utf-8";
