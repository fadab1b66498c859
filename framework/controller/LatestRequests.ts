import type { RequestState } from "../request/RequestState";

const kept = 8;

/** The last requests that ran a command. An error that nothing caught is logged with them. */
export class LatestRequests {
  /** The entries are reused, and hold only text, so that they keep no request in memory. */
  readonly #ring = Array.from({ length: kept }, () => ({
    requestId: "",
    method: "",
    path: "",
    command: "",
  }));
  #next = 0;

  add(state: RequestState): void {
    const entry = this.#ring[this.#next]!;
    this.#next = (this.#next + 1) % kept;
    entry.requestId = state.id;
    entry.method = state.http.method;
    entry.path = state.address.sentPath;
    entry.command = state.trail.command;
  }

  /** The newest first. */
  list(): object[] {
    const inOrder = [...this.#ring.slice(this.#next), ...this.#ring.slice(0, this.#next)];
    return inOrder.filter(({ requestId }) => requestId !== "").reverse();
  }
}
