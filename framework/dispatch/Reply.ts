import type { HttpResponse } from "../http/messages";
import { internal } from "../internal";

/** A response before the headers that every response gets. */
export interface Draft extends HttpResponse {
  /** The name of the view that made it. */
  view?: string | undefined;
  /** What was thrown, if that led to this error page. */
  thrown?: unknown;
  /** Whether it is a file of the public folder. */
  isFile?: boolean;
  /** Whether it leads to another page although its code is no 3xx, so that a message must wait. */
  redirects?: boolean;
  /** The hash of a built-in page's style, which the app's content security policy must allow. */
  styleHash?: string;
}

/** What `Dispatcher.dispatch` makes. Only the controller looks inside. */
export class Reply {
  readonly #draft: Draft;

  /** @internal */
  constructor(draft: Draft) {
    this.#draft = draft;
  }

  /** @internal */
  get [internal](): Draft {
    return this.#draft;
  }
}

export const htmlType = "text/html; charset=utf-8";
export const jsonType = "application/json; charset=utf-8";
