import type { Readable } from "node:stream";
import { HttpError } from "../errors";
import type { Deadlines } from "./Deadlines";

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
    const stalled = (): void =>
      fail(new HttpError(408, "The body stalled (limits.stallMs).", ["connection", "close"]));
    let deadline = stalls.add(stalled);

    function fail(error: unknown): void {
      if (over) return;
      over = true;
      deadline.cancel();
      body.off("data", onData).pause();
      reject(error);
    }

    function wait(): void {
      if (!over) deadline = stalls.add(stalled);
    }

    function onData(chunk: Buffer): void {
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

    function onBreak(): void {
      if (!over) fail(new HttpError(400, "The body ended early."));
    }

    if (body.destroyed) return onBreak();
    body.on("data", onData).on("error", onBreak).on("close", onBreak);
    body.on("end", () => {
      over = true;
      deadline.cancel();
      resolve();
    });
    // A host may have paused it, and then listening alone does not start it.
    body.resume();
  });
}
