import type { ServerResponse } from "node:http";
import { codeOf } from "../errors";

/** Calls back when the response is over, whole or not. */
export function onClose(response: ServerResponse, callback: () => void): void {
  const { socket } = response.req;
  if (response.destroyed || socket.destroyed) return callback();
  response.once("close", callback);
  if (response.socket) return;
  // A pipelined response hears nothing of its connection until its turn comes.
  socket.setMaxListeners(0).once("close", callback);
  response.once("socket", () => socket.off("close", callback));
}

/** Whether a stream's error only says that its reader went away. */
export function isCutShort(error: Error): boolean {
  return codeOf(error) === "ERR_STREAM_PREMATURE_CLOSE" || error.name === "AbortError";
}
