import { AsyncResource } from "node:async_hooks";
import type { IncomingMessage, ServerResponse } from "node:http";
import * as timers from "node:timers";

type Listener = (request: IncomingMessage, response: ServerResponse) => void;
type Batch = [context: AsyncResource, request: IncomingMessage, response: ServerResponse][];

/** A batch's responses leave together, so one may wait for the synchronous work of the others. */
const batchSize = 8;
/** Taken now, so that a test which fakes the timers later still gets its answers. */
const { setImmediate } = timers;

/**
 * Puts off requests to the end of the event loop's turn in which they came, and starts them in
 * batches. By then a small body has been parsed too, and need not be streamed. And the requests of a
 * batch take each step one after another, while its code is in the CPU's caches.
 */
export function inBatches(listener: Listener): Listener {
  let filling: Batch | undefined;
  const start = (batch: Batch): void => {
    if (batch === filling) filling = undefined;
    for (const [context, request, response] of batch) {
      context.runInAsyncScope(listener, undefined, request, response);
    }
  };
  return (request, response) => {
    if (!filling || filling.length === batchSize) setImmediate(start, (filling = []));
    // Without a context of its own, a request would see the AsyncLocalStorage of the batch's first.
    filling.push([new AsyncResource("QframeRequest"), request, response]);
  };
}
