import { performance } from "node:perf_hooks";

/** The load is judged over at least this time. */
const periodMs = 100;
/** An event loop that works for this share of the time has none to spare. */
const fullShare = 0.9;
/** Even then, this many requests may start beside those that are running. */
const spare = 16;

/**
 * Says how many requests may run at once: any number while the CPU has time to spare, and otherwise
 * just enough to keep it busy. Most commands wait for a database before they work, so without a
 * limit all would start at once, and then queue for the CPU where nothing can refuse them.
 */
export class LoopLoad {
  readonly #timing = performance.nodeTiming;
  #limit = Infinity;
  #periodStart = performance.now();
  #worked = this.#periodStart - this.#timing.idleTime;
  #workedInPeriod = 0;
  #answered = false;
  #heldBack = false;
  #idleMs = 0;
  #hasRested = false;

  /** Whether the event loop had to wait for work between the last two calls of `measure`. */
  get hasRested(): boolean {
    return this.#hasRested;
  }

  /** Returns for how long the event loop has worked since the last call. */
  measure(now: number, running: number): number {
    const idleMs = this.#timing.idleTime;
    this.#hasRested = idleMs > this.#idleMs;
    this.#idleMs = idleMs;
    const worked = now - idleMs;
    const ms = worked - this.#worked;
    this.#worked = worked;
    this.#workedInPeriod += ms;
    if (now - this.#periodStart >= periodMs) {
      this.#limit = this.#nextLimit(this.#workedInPeriod / (now - this.#periodStart), running);
      this.#periodStart = now;
      this.#workedInPeriod = 0;
      this.#answered = this.#heldBack = false;
    }
    return ms;
  }

  /** How many more requests may start now. */
  room(running: number): number {
    const room = Math.max(0, Math.floor(this.#limit - running));
    if (room === 0) this.#heldBack = true;
    return room;
  }

  noteAnswer(): void {
    this.#answered = true;
  }

  #nextLimit(share: number, running: number): number {
    const limit = this.#limit;
    if (share < fullShare) return this.#heldBack ? limit / Math.max(share, 0.25) + 1 : Infinity;
    // If nothing was answered, other work holds the CPU, and the running requests may never end.
    if (limit === Infinity || !this.#answered) return running + spare;
    return Math.min(limit, Math.max(running + spare, limit * fullShare));
  }
}
