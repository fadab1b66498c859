import { pipeline, Transform, type Readable } from "node:stream";
import { QframeError } from "../errors";

/**
 * The same bytes, in a stream that fails unless they are as many as `Content-Length` says. A client
 * would lose the rest without an error, or take the next response for part of this one.
 */
export function enforceContentLength(body: Readable, declared: string): Readable {
  let left = Number(declared);
  const mismatch = (than: string): Error =>
    new QframeError(
      "QF_BAD_RESPONSE",
      `The body is ${than} than its Content-Length of ${declared}. Count bytes, or leave the header out.`,
    );
  const counted = new Transform({
    transform(chunk: Buffer, _, done) {
      left -= chunk.length;
      if (left >= 0) done(null, chunk);
      else done(mismatch("longer"));
    },
    flush: (done) => done(left === 0 ? null : mismatch("shorter")),
  });
  // Whoever reads the result finds the error on it.
  return pipeline(body, counted, () => {});
}
