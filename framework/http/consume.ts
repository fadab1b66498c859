import type { Readable } from "node:stream";
import { HttpError } from "../errors";
import type { Deadlines } from "./Deadlines";
import { Refused, type Limits } from "./limits";

/** What a reader of a body keeps to. */
export interface Reading {
  /** The Content-Length, or 0. */
  readonly declared: number;
  readonly limits: Limits;
  readonly stalls: Deadlines;
  /** Hears how many bytes the reader holds, and the memory that each costs. Throws if there is no room. */
  readonly hold: (bytes: number, cost?: number) => void;
}

const ignore = (): void => {};

/**
 * Hands each chunk of a body to `take`, which may throw, or return a promise to hold the next one
 * back. A failure leaves the stream paused and whole, so that the client still gets its answer.
 */
export function consume(
  body: Readable,
  stalls: Deadlines,
  take: (chunk: Buffer) => Promise<void> | void,
): Promise<void> {
  return new Promise((resolve, reject) => {
    let over = false;
    let chunks = 0;
    let deadline = stalls.add(stalled);

    /** If the event loop was held, bytes that came in time are still unread. It reads them first. */
    function stalled(): void {
      const before = chunks;
      setImmediate(() => {
        if (chunks !== before) return;
        const message = "The connection stalled before everything had arrived. Please try again.";
        fail(new Refused("limits.stallMs", 408, message, ["connection", "close"]));
      });
    }

    function fail(error: unknown): void {
      if (over) return;
      over = true;
      deadline.cancel();
      // The connection stays open for a while, and these would keep all that was read in memory.
      body.off("data", onData).off("end", onEnd).off("close", onBreak).off("error", onBreak);
      body.on("error", ignore).pause();
      reject(error);
    }

    function wait(): void {
      if (!over) deadline = stalls.add(stalled);
    }

    function onData(chunk: Buffer): void {
      chunks++;
      deadline.cancel();
      try {
        const taken = take(chunk);
        if (!taken) return wait();
        body.pause();
        taken.then(() => (wait(), body.resume()), fail);
      } catch (error) {
        fail(error);
      }
    }

    function onEnd(): void {
      over = true;
      deadline.cancel();
      resolve();
    }

    function onBreak(): void {
      if (!over) fail(new HttpError(400, "The body ended early."));
    }

    if (body.destroyed) return onBreak();
    body.on("data", onData).on("end", onEnd).on("close", onBreak).on("error", onBreak);
    // A host may have paused it, and then listening alone does not start it.
    body.resume();
  });
}
