import { performance } from "node:perf_hooks";

/** A place in the queue of `Deadlines`. */
export class Deadline {
  before: Deadline = this;
  after: Deadline = this;

  constructor(
    readonly due: number,
    readonly expire: () => void,
  ) {}

  cancel(): void {
    this.before.after = this.after;
    this.after.before = this.before;
    this.before = this.after = this;
  }
}

/** Deadlines of one length. They fall due in the order of their making, so one timer serves all. */
export class Deadlines {
  readonly #ring = new Deadline(Infinity, () => {});
  #timer: NodeJS.Timeout | undefined;

  constructor(readonly ms: number) {}

  add(expire: () => void): Deadline {
    const deadline = new Deadline(performance.now() + this.ms, expire);
    deadline.before = this.#ring.before;
    deadline.after = this.#ring;
    deadline.before.after = this.#ring.before = deadline;
    if (this.#timer === undefined) this.#wait(this.ms);
    return deadline;
  }

  /** Lets every deadline pass now. */
  expireAll(): void {
    this.#expireUntil(performance.now() + this.ms);
  }

  #wait(ms: number): void {
    this.#timer = setTimeout(() => this.#expire(), Math.min(Math.ceil(ms), 2 ** 31 - 1)).unref();
  }

  #expire(): void {
    const now = performance.now();
    this.#expireUntil(now);
    if (this.#ring.after === this.#ring) this.#timer = undefined;
    else this.#wait(this.#ring.after.due - now);
  }

  #expireUntil(time: number): void {
    for (let first = this.#ring.after; first.due <= time; first = this.#ring.after) {
      first.cancel();
      first.expire();
    }
  }
}
