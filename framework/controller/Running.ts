import { performance } from "node:perf_hooks";
import { finished } from "node:stream";
import { codeOf } from "../errors";
import type { HttpResponse } from "../http/messages";
import type { RequestState } from "../request/RequestState";
import { statusName } from "../rules/Status";

/** Counts the requests that are running, and tidies up after each. */
export class Running {
  #count = 0;
  #idle: Promise<void> | undefined;
  #onIdle: (() => void) | undefined;

  constructor(private readonly accessLog: boolean) {}

  /** Returns the time, for `end`. */
  begin(): number {
    this.#count++;
    return this.accessLog ? performance.now() : 0;
  }

  /** A request that streams its response is running until the stream ends. */
  end(
    state: RequestState,
    began: number,
    response: HttpResponse | undefined,
    view: string | undefined,
  ): void {
    if (response && this.accessLog) {
      const ms = Math.round((performance.now() - began) * 10) / 10;
      const commands = state.trail.finished.map(
        ([name, status]) => `${name}:${statusName(status).replaceAll('"', "")}`,
      );
      state.log.info({ status: response.status, ms, commands, view }, "request");
    }
    if (typeof response?.body !== "object") return this.#release(state);
    finished(response.body, (error) => {
      const left = codeOf(error) === "ERR_STREAM_PREMATURE_CLOSE" || error?.name === "AbortError";
      if (error && !left) state.report(error, "The response's stream failed");
      this.#release(state);
    });
  }

  /** Counts work that is no request as running, until it settles. */
  during<T>(work: Promise<T>): Promise<T> {
    this.#count++;
    return work.finally(() => this.#done());
  }

  /** Resolves when no request is running. It is for shutdown, and so works once. */
  idle(): Promise<void> {
    if (this.#count === 0) return Promise.resolve();
    return (this.#idle ??= new Promise((resolve) => (this.#onIdle = resolve)));
  }

  #release(state: RequestState): void {
    const { body } = state.parameters;
    if (body.type !== "multipart") return this.#done();
    void body
      .removeUploads()
      .catch((error) => state.report(error, "Cannot remove the uploads"))
      .finally(() => this.#done());
  }

  #done(): void {
    if (--this.#count === 0) this.#onIdle?.();
  }
}
