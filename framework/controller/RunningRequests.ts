import { performance } from "node:perf_hooks";
import { finished } from "node:stream";
import { EventStreams } from "../http/EventStreams";
import type { HttpResponse } from "../http/messages";
import { isCutShort } from "../http/onClose";
import type { RequestState } from "../request/RequestState";
import { logAccess } from "./logAccess";

/** Counts the requests that are running, and tidies up after each. */
export class RunningRequests {
  readonly eventStreams = new EventStreams();
  #count = 0;
  /** How many runs of each command go on past their deadline. */
  readonly #late = new Map<string, number>();
  #idle: Promise<void> | undefined;
  #onIdle: (() => void) | undefined;

  constructor(private readonly accessLog: boolean) {}

  get count(): number {
    return this.#count;
  }

  /** The names of the commands that go on past their deadline. */
  get late(): string[] {
    return [...this.#late.keys()];
  }

  /** Counts a request as running. Returns the time at which it began, which `end` needs. */
  begin(state: RequestState): number {
    this.#count++;
    // The address is read now, while the client is surely there.
    if (this.accessLog) void state.ip;
    return this.accessLog ? performance.now() : 0;
  }

  /** A request that streams its response is running until the stream ends. */
  end(
    state: RequestState,
    began: number,
    response: HttpResponse | undefined,
    view: string | undefined,
  ): void {
    if (typeof response?.body === "object" && state.http.method === "GET") {
      response.body = this.eventStreams.watch(response.body, response.headers);
    }
    if (response && this.accessLog) logAccess(state, response, view, began);
    if (typeof response?.body !== "object") return this.#removeUploadsAndFinish(state);
    finished(response.body, (error) => {
      if (error && !isCutShort(error)) state.report(error, "The response's stream failed");
      this.#removeUploadsAndFinish(state);
    });
  }

  /** Counts other work, such as a script, as running until it settles. */
  track<T>(work: Promise<T>): Promise<T> {
    this.#count++;
    return work.finally(() => this.#finish());
  }

  /**
   * Counts a command that goes on past its deadline, until the function that it returns is called.
   * Its visitor has had an answer, but a stop must not catch it between two writes.
   */
  beginLate(name: string): () => void {
    this.#late.set(name, (this.#late.get(name) ?? 0) + 1);
    return () => {
      const left = (this.#late.get(name) ?? 1) - 1;
      if (left > 0) this.#late.set(name, left);
      else this.#late.delete(name);
      if (this.#isIdle) this.#onIdle?.();
    };
  }

  /** Stops waiting for the commands that go on past their deadline. */
  giveUpLate(): void {
    this.#late.clear();
  }

  /** Resolves when no request is running. It is meant for shutdown, and works only once. */
  idle(): Promise<void> {
    if (this.#isIdle) return Promise.resolve();
    return (this.#idle ??= new Promise((resolve) => (this.#onIdle = resolve)));
  }

  get #isIdle(): boolean {
    return this.#count === 0 && this.#late.size === 0;
  }

  #removeUploadsAndFinish(state: RequestState): void {
    const { body } = state.parameters;
    if (body.type !== "multipart") return this.#finish();
    void body
      .removeUploads()
      .catch((error) => state.report(error, "Cannot remove the uploads"))
      .finally(() => this.#finish());
  }

  #finish(): void {
    this.#count--;
    if (this.#isIdle) this.#onIdle?.();
  }
}
