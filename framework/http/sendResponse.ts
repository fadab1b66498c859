import type { IncomingMessage, ServerResponse } from "node:http";
import type { Readable } from "node:stream";
import { dropIfStalled } from "./dropIfStalled";
import { freeChunk } from "./freeChunk";
import { getHeader, putHeader, removeHeader } from "./headers";
import type { ByteString, HeaderList, HttpRequest, HttpResponse } from "./messages";
import type { NodeRequest } from "./NodeRequest";
import { onClose } from "./onClose";

/** A client that is still sending gets this long to notice its answer before the line is cut. */
const lingerMs = 5000;
/** Up to this length, joining a body's pieces costs less than sending several at once. */
const longBody = 2 ** 14;

export interface Sending {
  readonly stallMs: number;
  /** Hears of a response that is cut because its client has stopped taking it. */
  readonly onStall: (request: HttpRequest, response: HttpResponse) => void;
}

/** Writes a response to `node:http`, and throws away what is left of the request's body. */
export function sendResponse(response: HttpResponse, request: NodeRequest, sending: Sending): void {
  const { incoming, outgoing } = request;
  const { status, body } = response;
  writeHead(response, outgoing, request.hostHeaders !== undefined);
  // A stalled client sends nothing more, so there is nothing to wait for.
  const unread = !incoming.complete && request.hasBody() && status !== 408;
  if (unread) discardBody(incoming);
  if (typeof body !== "string") sendStream(body, outgoing);
  else if (!unread || outgoing.shouldKeepAlive) sendBytes(body, response.pieces, outgoing);
  else sendAndLinger(body, outgoing);
  // What the kernel has taken whole cannot stall.
  if (typeof body !== "string" || outgoing.writableLength > 0) {
    dropIfStalled(outgoing, sending.stallMs, () => sending.onStall(request, response));
  }
}

function writeHead({ status, headers }: HttpResponse, to: ServerResponse, hosted: boolean): void {
  if (!hosted) return void to.writeHead(status, headers);
  // `writeHead` would replace the cookies, the `Vary` and the request id that a host has set.
  const merged: HeaderList = headers.slice();
  if (to.hasHeader("x-request-id")) removeHeader(merged, "x-request-id");
  for (const name of ["set-cookie", "vary"]) {
    const own = to.getHeader(name) as string | string[] | undefined;
    if (own && getHeader(merged, name)) putHeader(merged, name, own);
  }
  for (let i = 0; i < merged.length; i += 2) to.setHeader(merged[i] as string, merged[i + 1]!);
  to.writeHead(status);
}

/** `end(body)` would queue a second, empty chunk, and take the slower way of several at once. */
function sendBytes(body: ByteString, pieces: HttpResponse["pieces"], to: ServerResponse): void {
  // Left to itself, `write` corks the socket until the next tick.
  to.socket?.cork();
  if (pieces && body.length > longBody) {
    for (const piece of pieces) if (piece !== "") to.write(piece, "latin1");
  } else if (body !== "") to.write(body, "latin1");
  to.socket?.uncork();
  to.end();
}

function sendStream(body: Readable, to: ServerResponse): void {
  onClose(to, () => body.destroy());
  if (body.destroyed) return void to.destroy();
  to.flushHeaders();
  body.once("error", () => to.destroy()).pipe(to);
}

/** Node closes a connection that is not kept alive as soon as its response ends. */
function sendAndLinger(body: string, to: ServerResponse): void {
  to.flushHeaders();
  to.write(body, "latin1");
  to.req.once("end", () => to.end());
}

/** Closing a socket with unread bytes resets it, and the client may lose the response. */
function discardBody(incoming: IncomingMessage): void {
  const { socket } = incoming;
  const timer = setTimeout(() => incoming.complete || socket.destroy(), lingerMs).unref();
  incoming.once("close", () => clearTimeout(timer));
  // One chunk a turn, so that other clients do not wait for megabytes to be thrown away.
  incoming.on("data", (chunk: Buffer) => {
    incoming.pause();
    setImmediate(() => (freeChunk(chunk, incoming), incoming.resume()));
  });
  incoming.resume();
}
