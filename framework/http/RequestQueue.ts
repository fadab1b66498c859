import { AsyncResource } from "node:async_hooks";
import { performance } from "node:perf_hooks";
import * as timers from "node:timers";
import { clientLeft, tooBusy, type Limits, type Refused } from "./limits";
import { LoopLoad } from "./LoopLoad";
import { isSafe } from "./messages";
import type { Answer } from "./nodeAdapter";
import type { NodeRequest } from "./NodeRequest";
import { Patience } from "./Patience";

interface Waiting {
  /** Keeps what a request enters into an AsyncLocalStorage from the next of its batch or connection. */
  readonly context: AsyncResource;
  readonly request: NodeRequest;
  readonly since: number;
}

/** A batch's responses leave together, so one may wait for the synchronous work of the others. */
const batchSize = 8;
/** Requests that take longer than this each are started one at a time. */
const slowRequestMs = 2;
/** Batches follow one another for this long before the event loop turns. */
const shortTurnMs = 2;
/** A queue shorter than this is never too long, however slowly it moves. */
const shortQueue = 16;
/** After work of this length, clients may have come and gone unseen. */
const heldMs = 100;
/** A stream of new connections puts off the next batch for at most this many turns. */
const maxListeningTurns = 64;
/** One turn counts for no more than this, so that a single long pause is not taken for overload. */
const maxTurnMs = 250;
/** While too many requests are running, the queue looks again this often. */
const retryMs = 10;
/** Taken now, so that a test which fakes the timers later still gets its answers. */
const { setImmediate, setTimeout } = timers;

function afterMicrotasks(callback: () => void): void {
  void Promise.resolve().then(() => process.nextTick(callback));
}

/**
 * Where requests wait for their turn, in the order of their coming. They start in batches, at the
 * end of a turn of the event loop. By then a small body has been parsed too, and need not be
 * streamed. And the requests of a batch take each step one after another, while its code is in the
 * CPU's caches.
 *
 * When more come than the CPU can serve, they wait here and not in the kernel, so the queue can
 * refuse newcomers while the wait is too long, and pass over those whose clients have left.
 */
export class RequestQueue {
  readonly #answer: Answer;
  readonly #limits: Limits;
  readonly #load = new LoopLoad();
  readonly #patience: Patience;
  readonly #waiting: Waiting[] = [];
  #running = 0;
  #scheduled = false;
  #willRetry = false;

  /** Turns since the last new connection, how many are due before a batch, and how many were spent. */
  #quietTurns = 1;
  #quietTurnsDue = 1;
  #listeningTurns = 0;

  /** For how long the queue has not been empty, and how many requests it has started meanwhile. */
  #behindMs = 0;
  #started = 0;
  #lastBatchAt: number | undefined;
  /** The time since then that went into refusals. If it counted, they would cause more refusals. */
  #refusingMs = 0;

  constructor(answer: Answer, limits: Limits) {
    this.#answer = answer;
    this.#limits = limits;
    this.#patience = new Patience(limits.waitMs);
  }

  add(request: NodeRequest): void {
    const since = performance.now();
    request.refusal = this.#refusal(since);
    if (request.refusal) {
      return this.#answer(request, () => (this.#refusingMs += performance.now() - since));
    }
    const waiting = { context: new AsyncResource("QframeRequest"), request, since };
    if (!request.hasBody() && this.#isIdle(since)) return this.#start(waiting, since);
    this.#waiting.push(waiting);
    this.#schedule();
  }

  /** Node accepts one connection a turn, so after one, more may be waiting in the kernel. */
  noteConnection(): void {
    this.#quietTurns = -1;
    this.#schedule();
  }

  /** Whether the server was waiting for work, so that a request has no batch to wait for. */
  #isIdle(now: number): boolean {
    if (this.#scheduled || this.#running > 0 || this.#waiting.length > 0) return false;
    const busyMs = this.#load.measure(now, 0);
    this.#noteBusy(busyMs);
    return this.#load.hasRested && busyMs <= heldMs;
  }

  get #msPerRequest(): number {
    return this.#behindMs / (this.#started || 1);
  }

  /** A burst is let in whole. Only a queue that has stood for the allowed wait is held to it. */
  #refusal(now: number): Refused | undefined {
    const { length } = this.#waiting;
    if (length >= this.#limits.waitingRequests) return tooBusy.waitingRequests;
    if (length < shortQueue) return undefined;
    const allowedMs = this.#patience.allowedMs(now);
    if (this.#behindMs < allowedMs) return undefined;
    const ahead = length + Math.min(this.#running, shortQueue);
    return ahead * this.#msPerRequest > allowedMs ? tooBusy.waitMs : undefined;
  }

  #schedule(): void {
    if (this.#scheduled) return;
    this.#scheduled = true;
    setImmediate(this.#turn);
  }

  readonly #turn = (): void => {
    this.#scheduled = false;
    const now = performance.now();
    const busyMs = this.#load.measure(now, this.#running);
    if (this.#waitsForConnections(busyMs)) this.#schedule();
    else this.#startBatch(now, now);
  };

  #startBatch(now: number, turnBegan: number): void {
    const size = this.#msPerRequest > slowRequestMs ? 1 : batchSize;
    const batch = this.#waiting.splice(0, Math.min(size, this.#load.room(this.#running)));
    for (const waiting of batch) this.#start(waiting, now);
    this.#updateBacklog(now);

    if (this.#waiting.length === 0) return;
    if (batch.length > 0) return this.#followBatch(turnBegan);
    if (this.#willRetry) return;
    this.#willRetry = true;
    setTimeout(() => {
      this.#willRetry = false;
      this.#schedule();
    }, retryMs);
  }

  /** Once a batch has done all that it can without waiting, the next follows if the turn is still short. */
  #followBatch(turnBegan: number): void {
    this.#schedule();
    afterMicrotasks(() => {
      const now = performance.now();
      if (now - turnBegan < shortTurnMs) this.#startBatch(now, turnBegan);
    });
  }

  /**
   * Whether to put off the next batch for a turn. Node reads a new connection's request one turn after
   * accepting it, and sees that its client has left after two.
   */
  #waitsForConnections(busyMs: number): boolean {
    this.#noteBusy(busyMs);
    this.#quietTurns++;
    if (this.#quietTurns < this.#quietTurnsDue && this.#listeningTurns++ < maxListeningTurns) {
      return true;
    }
    this.#quietTurnsDue = 1;
    this.#listeningTurns = 0;
    return false;
  }

  #noteBusy(busyMs: number): void {
    if (busyMs > heldMs) [this.#quietTurns, this.#quietTurnsDue] = [-1, 2];
  }

  #start({ context, request, since }: Waiting, now: number): void {
    const hasLeft = request.hasLeft();
    this.#patience.noteTurn(hasLeft, now - since, now);
    if (hasLeft && isSafe(request.method)) request.refusal = clientLeft;
    else this.#started++;
    this.#running++;
    context.runInAsyncScope(this.#answer, undefined, request, this.#done);
  }

  readonly #done = (): void => {
    this.#running--;
    this.#load.noteAnswer();
    if (this.#waiting.length > 0) this.#schedule();
  };

  #updateBacklog(now: number): void {
    if (this.#waiting.length === 0) {
      this.#behindMs = this.#started = this.#refusingMs = 0;
      this.#patience.reset();
      this.#lastBatchAt = undefined;
      return;
    }
    const servingMs = now - (this.#lastBatchAt ?? now) - this.#refusingMs;
    this.#behindMs += Math.min(Math.max(servingMs, 0), maxTurnMs);
    this.#refusingMs = 0;
    this.#lastBatchAt = now;
    // Halving both keeps their ratio, and lets it follow a change in the kind of requests.
    if (this.#behindMs > 4 * this.#limits.waitMs) {
      this.#behindMs /= 2;
      this.#started /= 2;
    }
  }
}
