/** Clients are judged in groups of this many, in the order in which their turns come. */
const groupSize = 32;
/** Some visitors always press Stop. This many of one group say that the wait is too long. */
const manyLeavers = 4;
/** A lowered limit grows by this factor in each `waitMs`, in case the impatient clients have gone. */
const recovery = 1.1;

/**
 * How long a request may be made to wait. If clients give up sooner than `waitMs`, each would do so
 * just as its turn came, and all work would be wasted. So the limit falls while many of them leave.
 */
export class Patience {
  readonly #waitMs: number;
  #lowered: { readonly ms: number; readonly at: number } | undefined;
  #turns = 0;
  #leavers = 0;
  #leaversWaitedMs = 0;

  constructor(waitMs: number) {
    this.#waitMs = waitMs;
  }

  allowedMs(now: number): number {
    if (!this.#lowered) return this.#waitMs;
    const { ms, at } = this.#lowered;
    return Math.min(this.#waitMs, ms * recovery ** ((now - at) / this.#waitMs));
  }

  /** A request's turn has come, and its client is still there or has left. */
  noteTurn(hasLeft: boolean, waitedMs: number, now: number): void {
    if (hasLeft) {
      this.#leavers++;
      this.#leaversWaitedMs += waitedMs;
    }
    if (this.#leavers >= manyLeavers) {
      const patienceMs = Math.max(this.#leaversWaitedMs / this.#leavers, this.#waitMs / 4);
      this.#lowered = { ms: Math.min(this.allowedMs(now), patienceMs / 2), at: now };
      this.#startGroup();
    } else if (++this.#turns === groupSize) this.#startGroup();
  }

  reset(): void {
    this.#lowered = undefined;
    this.#startGroup();
  }

  #startGroup(): void {
    this.#turns = this.#leavers = this.#leaversWaitedMs = 0;
  }
}
