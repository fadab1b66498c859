import { performance } from "node:perf_hooks";
import { QframeError } from "../errors";
import type { CurrentRequest } from "../request/currentRequest";
import type { Caller } from "./Caller";
import { closedError } from "./Engine";
import { Line } from "./Line";

/** A long queue that is also this slow is no burst, which would soon be over, but an overload. */
const patienceMs = 400;
const shortestLongQueue = 16;
const logEveryMs = 1000;

interface Waiter {
  /** When it began to wait, set back by what its request has waited before. */
  readonly since: number;
  readonly enter: () => void;
  readonly refuse: (error: Error) => void;
}

/** A request that has been let in. It is not turned away halfway through its work. */
interface Admission {
  waitedMs: number;
  /** How many of its statements are waiting. Many of one request are no overload. */
  statements: number;
}

/**
 * The queue for a number of connections. A request leaves it at its deadline, and under overload a
 * new one is refused, so that those which get a connection still have the time to use it.
 */
export class Queue {
  #free: number;
  readonly #waiters = new Line<Waiter>();
  readonly #admitted = new WeakMap<CurrentRequest, Admission>();
  #waitingRequests = 0;
  #closed = false;
  #refused = 0;
  #loggedAt = -Infinity;

  constructor(private readonly places: number) {
    this.#free = places;
  }

  get hasRoom(): boolean {
    return this.#free > 0;
  }

  /** Takes a place, which `leave` gives back. It returns a promise only if it has to wait. */
  enter(caller: Caller | undefined): Promise<void> | undefined {
    if (this.#closed) throw closedError();
    caller?.checkDeadline();
    if (caller && !this.#admitted.has(caller.request)) {
      if (this.#free === 0) this.#refuseIfOverloaded(caller);
      this.#admitted.set(caller.request, { waitedMs: 0, statements: 0 });
    }
    if (this.#free === 0) return this.#wait(caller);
    this.#free--;
    return undefined;
  }

  leave(): void {
    const next = this.#waiters.first;
    if (next) next.enter();
    else this.#free++;
  }

  /** Fails all who are waiting, and all who come later. */
  close(): void {
    this.#closed = true;
    while (this.#waiters.first) this.#waiters.first.refuse(closedError());
  }

  #wait(caller: Caller | undefined): Promise<void> {
    return new Promise((resolve, reject) => {
      const admission = caller && this.#admitted.get(caller.request);
      const since = performance.now() - (admission?.waitedMs ?? 0);
      const cancel = caller?.onDeadline((error) => waiter.refuse(error));
      const remove = () => {
        leaveLine();
        if (!admission) return;
        cancel!();
        if (--admission.statements === 0) this.#waitingRequests--;
        // A request that has been answered, such as an event stream, may go on querying for hours.
        if (caller.remainingMs < Infinity) admission.waitedMs = performance.now() - since;
      };
      const waiter: Waiter = {
        since,
        enter: () => (remove(), resolve()),
        refuse: (error) => (remove(), reject(error)),
      };
      const leaveLine = this.#waiters.add(waiter);
      if (admission && admission.statements++ === 0) this.#waitingRequests++;
    });
  }

  #refuseIfOverloaded(caller: Caller): void {
    const { first } = this.#waiters;
    const { remainingMs } = caller;
    const waiting = this.#waitingRequests;
    if (!first || waiting <= this.places || remainingMs === Infinity) return;
    const now = performance.now();
    const isLong = waiting >= Math.max(shortestLongQueue, 2 * this.places);
    if (now - first.since <= Math.min(remainingMs / 4, isLong ? patienceMs : Infinity)) return;
    this.#refused++;
    if (now - this.#loggedAt >= logEveryMs) {
      const details = { refused: this.#refused, waiting };
      caller.request.log.warn(details, "The database is overloaded, so requests are refused");
      [this.#refused, this.#loggedAt] = [0, now];
    }
    caller.request.overloaded = true;
    throw new QframeError("QF_DATABASE_BUSY", "The database is overloaded, so it refused a query.");
  }
}
