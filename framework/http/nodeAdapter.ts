import type { IncomingMessage, ServerResponse } from "node:http";
import type { Readable } from "node:stream";
import { QframeError } from "../errors";
import { putHeader } from "./headers";
import type { Handle, HttpRequest, HttpResponse } from "./messages";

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
        send(response, outgoing, stallMs);
        if (!incoming.complete && request.hasBody()) discardBody(incoming);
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
    const closed = (): void => void (this.outgoing.writableFinished || callback());
    if (this.outgoing.destroyed) closed();
    else this.outgoing.once("close", closed);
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
  // Fastify hands the rest over decoded, so only its segments can be counted.
  const segments = whole.split("/");
  return segments.slice(0, Math.max(1, segments.length - rest.split("/").length + 1)).join("/");
}

function send({ status, headers, body }: HttpResponse, to: ServerResponse, stallMs: number): void {
  // `writeHead` would replace the cookies that a host has set.
  const cookies = to.getHeader("set-cookie");
  if (cookies) putHeader(headers, "set-cookie", cookies as string | string[]);
  to.writeHead(status, headers);
  if (typeof body !== "string" || body.length > smallBody) {
    // A stream with nothing to say, such as server-sent events, has not stalled.
    to.setTimeout(stallMs, () => to.writableLength > 0 && to.destroy());
  }
  if (typeof body === "string") to.end(body, "latin1");
  else if (to.destroyed || body.destroyed) {
    body.destroy();
    to.destroy();
  } else {
    to.once("close", () => body.destroy());
    to.flushHeaders();
    body.once("error", () => to.destroy()).pipe(to);
  }
}

/** Closing a socket with unread bytes resets it, and the client may lose the response. */
function discardBody(incoming: IncomingMessage): void {
  const { socket } = incoming;
  const timer = setTimeout(() => incoming.complete || socket.destroy(), lingerMs).unref();
  incoming.once("end", () => clearTimeout(timer)).resume();
}
