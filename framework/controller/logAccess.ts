import { performance } from "node:perf_hooks";
import { finished } from "node:stream";
import { getHeader } from "../http/headers";
import { clientLeftStatus } from "../http/limits";
import type { HttpResponse } from "../http/messages";
import { isCutShort } from "../http/onClose";
import type { RequestState } from "../request/RequestState";
import { statusName } from "../rules/Status";

/** Writes a request's entry in the access log, once it is known what became of the response. */
export function logAccess(
  state: RequestState,
  { status, headers, body }: HttpResponse,
  view: string | undefined,
  began: number,
): void {
  const { http } = state;
  const leftBefore = http.hasLeft?.() === true;
  let bytes = typeof body === "string" ? body.length : 0;
  let broke = false;

  const write = (sent: boolean): void => {
    // A client that has every byte may close before the stream has said that it is at its end.
    const whole =
      sent || (typeof body !== "string" && getHeader(headers, "content-length") === `${bytes}`);
    const entry = {
      ip: state.ip,
      status: broke ? 500 : whole && !leftBefore ? status : clientLeftStatus,
      bytes: leftBefore ? 0 : bytes,
      ms: Math.round((performance.now() - began) * 10) / 10,
      commands: state.trail.finished.map(
        ([name, result]) => `${name}:${statusName(result).replaceAll('"', "")}`,
      ),
      view,
    };
    state.log.info(entry, "request");
  };

  if (typeof body !== "string") {
    // Paused, the stream waits for its real reader.
    body.pause().on("data", (chunk: Buffer) => (bytes += chunk.length));
    finished(body, (error) => {
      broke = error ? !isCutShort(error) : false;
      if (!http.onSent) write(!error);
    });
  } else if (!http.onSent) write(true);
  http.onSent?.(write);
}
