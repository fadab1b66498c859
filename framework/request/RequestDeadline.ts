import { QframeError } from "../errors";
import type { HttpRequest } from "../http/messages";

/** The deadline of one request, and the signal that aborts when it passes or the client leaves. */
export class RequestDeadline {
  /** When it passes, by `performance.now()`. It is infinite while none is set, as after the response. */
  dueAt = Infinity;
  /** The time that the request was given in all. A script has no limit. */
  limitMs = Infinity;
  readonly #http: HttpRequest;
  #error: QframeError | undefined;
  #listeners: Set<(error: QframeError) => void> | undefined;
  #abortReason: Error | undefined;
  #abortController: AbortController | undefined;

  constructor(http: HttpRequest) {
    this.#http = http;
  }

  /** `QF_DEADLINE` once the deadline has passed, so that the visitor has had the 503 page. */
  get error(): QframeError | undefined {
    return this.#error;
  }

  /** Aborts when the deadline passes, and also when the client leaves. */
  get signal(): AbortSignal {
    if (!this.#abortController) {
      this.#abortController = new AbortController();
      if (this.#abortReason) this.#abortController.abort(this.#abortReason);
      else
        this.#http.onLeave(() => this.#abort(new DOMException("The client left.", "AbortError")));
    }
    return this.#abortController.signal;
  }

  /** Lets the deadline pass, and returns the error that says so. */
  pass(message: string): QframeError {
    const error = (this.#error ??= new QframeError("QF_DEADLINE", message));
    const listeners = this.#listeners ?? [];
    this.#listeners = undefined;
    for (const listener of listeners) listener(error);
    this.#abort(new DOMException(message, "TimeoutError"));
    return error;
  }

  /** Calls back if the deadline passes from now on. The function that it returns cancels that. */
  onPass(listener: (error: QframeError) => void): () => void {
    const listeners = (this.#listeners ??= new Set()).add(listener);
    return () => void listeners.delete(listener);
  }

  /** Throws once the deadline has passed. */
  check(): void {
    if (this.#error) throw this.#error;
  }

  /** Whether an error only says that the signal has aborted. */
  isAbort(error: unknown): boolean {
    const { name, cause } = Object(error) as Partial<Error>;
    const reason = this.#abortReason;
    return reason !== undefined && (error === reason || cause === reason || name === "AbortError");
  }

  #abort(reason: Error): void {
    this.#abortReason ??= reason;
    this.#abortController?.abort(this.#abortReason);
  }
}
