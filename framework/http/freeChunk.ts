import { IncomingMessage } from "node:http";
import type { Readable } from "node:stream";
import type { MessagePort } from "node:worker_threads";

let nowhere: MessagePort | undefined;

/**
 * Gives back the memory of a chunk that its reader is done with: V8 would let 32 MB of dead buffers
 * pile up first. Node 20 has no `ArrayBuffer.transfer`, but what is transferred to a closed port is
 * dropped as well.
 */
export function freeChunk({ buffer, length }: Buffer, body: Readable): void {
  if (length < 2 ** 14 || length !== buffer.byteLength) return;
  // Only chunks that Node made for this reader alone are of no use to anybody afterwards.
  if (body.listenerCount("data") !== 1 || body.constructor !== IncomingMessage) return;
  if (!nowhere) (nowhere = new MessageChannel().port1).close();
  nowhere.postMessage(undefined, [buffer as ArrayBuffer]);
}
