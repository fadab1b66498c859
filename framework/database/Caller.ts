import { performance } from "node:perf_hooks";
import { currentRequest, type CurrentRequest } from "../request/currentRequest";

const writers = new WeakSet<CurrentRequest>();

/** The request that a statement belongs to. A client that only leaves changes nothing here. */
export class Caller {
  private constructor(readonly request: CurrentRequest) {}

  /** The caller of the running code, or nothing outside a request. */
  static current(): Caller | undefined {
    const request = currentRequest();
    return request && new Caller(request);
  }

  /** The time that the request has left, which is infinite for a script and after the response. */
  get remainingMs(): number {
    const { error, dueAt } = this.request.deadline;
    return error ? 0 : dueAt - performance.now();
  }

  /**
   * Throws once the deadline has passed. It asks the clock, since a slow query holds up timers, and
   * then lets the deadline pass itself, since the request may end before its timer has fired.
   */
  checkDeadline(): void {
    if (this.remainingMs > 0) return;
    const message = "A statement was not sent, because its request is past limits.commandMs.";
    throw this.request.deadline.pass(message);
  }

  /** Calls `listener` when the deadline passes. The function that it returns cancels that. */
  onDeadline(listener: (error: Error) => void): () => void {
    return this.request.deadline.onPass(listener);
  }

  /** Should the visitor now be told to try again, the log says that something was stored. */
  noteWrite(): void {
    const { request } = this;
    if (writers.has(request)) return;
    writers.add(request);
    this.onDeadline(() =>
      request.log.warn(
        { outcome: "stored" },
        "The request ran out of time after it had stored a write",
      ),
    );
  }
}
