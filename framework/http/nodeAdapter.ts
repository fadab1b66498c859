import type { IncomingMessage, ServerResponse } from "node:http";
import type { Readable } from "node:stream";
import { QframeError } from "../errors";
import { getHeader, putHeader } from "./headers";
import type { Handle, HeaderList, HttpRequest, HttpResponse } from "./messages";

/** A listener for `node:http`, and middleware for Express and Fastify. */
export type NodeHandler = (
  request: IncomingMessage,
  response: ServerResponse,
  next?: (error?: unknown) => void,
) => void;

/** A client that is still sending gets this long to notice its answer before the line is cut. */
const lingerMs = 5000;
/** A body up to this size goes into the kernel's buffer at once, so it cannot stall. */
const smallBody = 2 ** 16;

/** Connects the core to `node:http`. `report` gets the errors that no page can show. */
export function nodeHandler(
  handle: Handle,
  stallMs: number,
  report: (error: unknown) => void,
): NodeHandler {
  return (incoming, outgoing, next) => {
    const fail = (error: unknown): void => {
      report(error);
      outgoing.destroy();
    };
    const request = new NodeRequest(incoming, outgoing, next !== undefined);
    handle(request).then((response) => {
      try {
        if (!response) return next?.();
        writeHead(response, outgoing, request.canPass);
        const { status, body } = response;
        // A stalled client sends nothing more, so there is nothing to wait for.
        const unread = !incoming.complete && request.hasBody() && status !== 408;
        if (typeof body !== "string" || body.length > smallBody) dropIfStalled(outgoing, stallMs);
        if (unread) discardBody(incoming);
        if (typeof body !== "string") sendStream(body, outgoing);
        else if (!unread || outgoing.shouldKeepAlive) sendBytes(body, outgoing);
        else sendAndLinger(body, outgoing);
      } catch (error) {
        if (typeof response?.body === "object") response.body.destroy();
        fail(error);
      }
    }, fail);
  };
}

class NodeRequest implements HttpRequest {
  readonly method: string;
  readonly url: string;
  readonly headers: HttpRequest["headers"];
  readonly socket: HttpRequest["socket"];
  readonly mountPath: string;

  constructor(
    private readonly incoming: IncomingMessage & { baseUrl?: string; originalUrl?: string },
    private readonly outgoing: ServerResponse,
    readonly canPass: boolean,
  ) {
    const { url = "/", originalUrl, baseUrl } = incoming;
    this.method = incoming.method ?? "GET";
    this.headers = incoming.headers;
    this.socket = incoming.socket;
    this.mountPath = baseUrl ?? (originalUrl === undefined ? "" : mountPathOf(originalUrl, url));
    this.url = this.mountPath + originForm(url);
  }

  hasBody(): boolean {
    const length = this.headers["content-length"];
    if (length !== undefined) return length !== "0";
    return this.headers["transfer-encoding"] !== undefined || this.incoming.httpVersionMajor > 1;
  }

  openBody(): Readable | undefined {
    if (!this.hasBody()) return undefined;
    if (this.incoming.readableDidRead || this.incoming.readableEnded) throw bodyConsumed();
    return this.incoming;
  }

  onLeave(callback: () => void): void {
    onClose(this.outgoing, () => void (this.outgoing.writableFinished || callback()));
  }
}

export function bodyConsumed(): QframeError {
  return new QframeError(
    "QF_BODY_CONSUMED",
    "The host app has already read this request's body. Mount qframe before its body parsers.",
  );
}

/** Proxies may send `http://host/path` in place of `/path`. */
function originForm(url: string): string {
  return url.startsWith("/") ? url : url.replace(/^https?:\/\/[^/?]*\/?/i, "/");
}

/** What a host cut from the front of the path. It may have changed a slash at the end too. */
function mountPathOf(originalUrl: string, url: string): string {
  const [whole = "", rest = ""] = [originalUrl, url].map((each) =>
    originForm(each).split("?", 1)[0]!.replace(/\/$/, ""),
  );
  if (whole.endsWith(rest)) return whole.slice(0, whole.length - rest.length);
  // Fastify may hand the rest over decoded, so only its segments can be counted.
  const segments = whole.split("/");
  return segments.slice(0, Math.max(1, segments.length - rest.split("/").length + 1)).join("/");
}

function writeHead({ status, headers }: HttpResponse, to: ServerResponse, hosted: boolean): void {
  if (!hosted && !to.hasHeader("set-cookie")) return void to.writeHead(status, headers);
  // `writeHead` would replace the cookies and the `Vary` that a host has set.
  const merged: HeaderList = headers.slice();
  for (const name of ["set-cookie", "vary"]) {
    const own = to.getHeader(name) as string | string[] | undefined;
    if (own && getHeader(merged, name)) putHeader(merged, name, own);
  }
  for (let i = 0; i < merged.length; i += 2) to.setHeader(merged[i] as string, merged[i + 1]!);
  to.writeHead(status);
}

/** A stream with nothing to say, such as server-sent events, has not stalled. */
function dropIfStalled(to: ServerResponse, stallMs: number): void {
  to.setTimeout(stallMs, () => to.writableLength > 0 && to.destroy());
}

/** `end(body)` would queue a second, empty chunk, and take the slower way of several at once. */
function sendBytes(body: string, to: ServerResponse): void {
  if (body !== "") {
    // Left to itself, `write` corks the socket until the next tick.
    to.socket?.cork();
    to.write(body, "latin1");
    to.socket?.uncork();
  }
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
  incoming.on("data", () => (incoming.pause(), setImmediate(() => incoming.resume()))).resume();
}

/** Calls back when the response is over, whole or not. */
function onClose(response: ServerResponse, callback: () => void): void {
  const { socket } = response.req;
  if (response.destroyed || socket.destroyed) return callback();
  response.once("close", callback);
  if (response.socket) return;
  // A pipelined response hears nothing of its connection until its turn comes.
  socket.setMaxListeners(0).once("close", callback);
  response.once("socket", () => socket.off("close", callback));
}
