import type { IncomingMessage, ServerResponse } from "node:http";
import type { Readable } from "node:stream";
import type { Refused } from "./limits";
import type { HostHeaders, HttpRequest } from "./messages";
import { onClose } from "./onClose";
import { bodyConsumed } from "./readBody";

/** A request of `node:http`, or of a host that is built on it. */
export class NodeRequest implements HttpRequest {
  readonly method: string;
  readonly url: string;
  readonly headers: HttpRequest["headers"];
  readonly socket: HttpRequest["socket"];
  readonly mountPath: string;
  readonly canPass: boolean;
  refusal: Refused | undefined;

  constructor(
    readonly incoming: IncomingMessage & { baseUrl?: string; originalUrl?: string },
    readonly outgoing: ServerResponse,
    readonly passOn?: () => void,
    readonly hostHeaders?: HostHeaders,
  ) {
    const { url = "/", originalUrl, baseUrl } = incoming;
    this.canPass = passOn !== undefined;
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
    const { readableDidRead, readableEnded, readableEncoding } = this.incoming;
    if (readableDidRead || readableEnded || readableEncoding) throw bodyConsumed();
    return this.incoming;
  }

  onLeave(callback: () => void): void {
    onClose(this.outgoing, () => void (this.outgoing.writableFinished || callback()));
  }

  hasLeft(): boolean {
    return this.incoming.socket.writable === false;
  }

  onSent(callback: (whole: boolean) => void): void {
    const { socket } = this.incoming;
    let whole = false;
    // Node also says "finish" when a broken connection throws away what it still held.
    this.outgoing.prependOnceListener("finish", () => (whole = !socket.destroyed));
    onClose(this.outgoing, () => callback(whole));
  }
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
