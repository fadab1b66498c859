import { QframeError } from "../errors";
import { headerName, headerValue, putHeader, removeHeader } from "../http/headers";
import type { HeaderList } from "../http/messages";

/** The HTTP code and headers that an app has set for a request's response. */
export class ResponseChanges {
  #status: number | undefined;
  #headers: HeaderList | undefined;
  #kept: HeaderList | undefined;
  #guarded = false;

  get status(): number | undefined {
    return this.#status;
  }

  /** Nothing, until a header is set. */
  get headers(): Readonly<HeaderList> | undefined {
    return this.#headers;
  }

  /** Whether a guard or a provider had a say in who gets this response. */
  get isGuarded(): boolean {
    return this.#guarded;
  }

  markGuarded(): void {
    this.#guarded = true;
  }

  setStatus(code: number): void {
    this.#status = checkHttpStatus(code);
  }

  /** What a header cannot hold is percent-encoded. */
  setHeader(name: string, value: string): void {
    putHeader((this.#headers ??= []), headerName(name), headerValue(value));
  }

  removeHeaders(names: readonly string[]): void {
    if (this.#headers) for (const name of names) removeHeader(this.#headers, name);
  }

  /** Remembers the headers so far. If something throws later, the error page gets these. */
  checkpoint(): void {
    this.#kept = this.#headers?.slice();
  }

  /** Drops the headers that were set since the last `checkpoint`. */
  rollBack(): void {
    this.#headers = this.#kept;
  }
}

export function checkHttpStatus(code: number): number {
  if (Number.isInteger(code) && code >= 200 && code <= 599) return code;
  throw new QframeError("QF_BAD_RESPONSE", `An HTTP code is from 200 to 599, not ${String(code)}.`);
}
