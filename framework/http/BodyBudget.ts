import { tooBusy, type Limits } from "./limits";

/** A body this small is always let in, so that ordinary forms work while large ones are refused. */
const smallBytes = 2 ** 14;

/** Bounds the memory that the bodies of all running requests hold together. */
export class BodyBudget {
  readonly #max: number;
  readonly #held = new Map<object, number>();
  #total = 0;

  constructor(limits: Limits) {
    this.#max = Math.max(limits.totalBodyBytes, 2 * limits.bodyBytes);
  }

  /** Throws the 503 unless this request's body could grow to this size now. */
  check(request: object, bytes: number): void {
    const others = this.#total - (this.#held.get(request) ?? 0);
    if (bytes > smallBytes && others + bytes > this.#max) throw tooBusy.totalBodyBytes;
  }

  /** Records that this request's body grows to this size, or throws the 503. One alone always fits. */
  hold(request: object, size: number, cost = 1): void {
    if (size <= smallBytes) return;
    const bytes = Math.min(size * cost, this.#max);
    this.check(request, bytes);
    this.#total += bytes - (this.#held.get(request) ?? 0);
    this.#held.set(request, bytes);
  }

  release(request: object): void {
    if (this.#total === 0) return;
    this.#total -= this.#held.get(request) ?? 0;
    this.#held.delete(request);
  }
}
