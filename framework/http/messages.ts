import type { Readable } from "node:stream";
import type { Refused } from "./limits";

/** A request as the core sees it, whether it came from a socket, `fetch` or a test. */
export interface HttpRequest {
  readonly method: string;
  /** Path and query as sent, with the mount path. Each character is one byte. */
  readonly url: string;
  /** By lower-case name. */
  readonly headers: Readonly<Record<string, string | string[] | undefined>>;
  /** Where a host framework mounted the app, or empty. */
  readonly mountPath: string;
  /** Whether a host takes the request if nothing here matches it. */
  readonly canPass: boolean;
  readonly socket: { readonly remoteAddress?: string | undefined; readonly encrypted?: boolean };
  /** The headers that a host has set on the response so far, by lower-case name. */
  readonly hostHeaders?: HostHeaders | undefined;
  /** The body, if there is one. Throws if a host has read it already. */
  openBody(): Readable | undefined;
  /** Calls back if the client leaves before it has the whole response. */
  onLeave(callback: () => void): void;
  /** Whether the connection has closed already. */
  hasLeft?(): boolean;
  /** Calls back when the connection has taken the whole response, or has closed before that. */
  onSent?(callback: (whole: boolean) => void): void;
  /** Why the server will not run this request, if it has decided so. */
  readonly refusal?: Refused | undefined;
}

export type HostHeaders = Readonly<Record<string, string | number | string[] | undefined>>;

/** Text encoded as UTF-8, one byte a character. Node sends it in one write with the headers. */
export type ByteString = string;

/** Lower-case names and their values in turn, as `writeHead` takes them. */
export type HeaderList = (string | string[])[];

/** A response as the core makes it. */
export interface HttpResponse {
  status: number;
  headers: HeaderList;
  body: ByteString | Readable;
  /** The same bytes as `body`, in pieces. A long page is sent from these, which saves joining them. */
  pieces?: readonly ByteString[] | undefined;
}

/** The core. No response means that the request is passed on to the host. */
export type Handle = (request: HttpRequest) => Promise<HttpResponse | undefined>;

export function toByteString(text: string): ByteString {
  return Buffer.byteLength(text) === text.length ? text : Buffer.from(text).toString("latin1");
}

export function fromByteString(bytes: ByteString): string {
  return Buffer.from(bytes, "latin1").toString();
}

/** One header of a request. Several of one name are joined. */
export function headerOf(request: HttpRequest, name: string): string | undefined {
  const value = request.headers[name];
  return typeof value === "string" ? value : Array.isArray(value) ? value.join(", ") : undefined;
}

/** Whether the method only reads. */
export function isSafe(method: string): boolean {
  return method === "GET" || method === "HEAD" || method === "OPTIONS";
}
