import { Readable } from "node:stream";
import type { ReadableStream as NodeWebStream } from "node:stream/web";
import { putHeader } from "./headers";
import type { HeaderList, HttpRequest, HttpResponse } from "./messages";
import { bodyConsumed } from "./readBody";

/** What Hono's Node server hands over beside the request. Other hosts' bindings have other parts. */
interface Bindings {
  readonly incoming?: { readonly socket?: { readonly remoteAddress?: string } };
}

export function fromWebRequest(request: Request, bindings?: unknown): HttpRequest {
  const url = new URL(request.url);
  // Without the address no proxy is trusted, and so a cookie behind one would lack `Secure`.
  const remoteAddress = (bindings as Bindings | undefined)?.incoming?.socket?.remoteAddress;
  return {
    method: request.method.toUpperCase(),
    url: url.pathname + url.search,
    headers: { host: url.host, ...Object.fromEntries(request.headers) },
    mountPath: "",
    canPass: false,
    socket: { remoteAddress, encrypted: url.protocol === "https:" },
    openBody() {
      if (request.bodyUsed || request.body?.locked) throw bodyConsumed();
      return request.body ? Readable.fromWeb(request.body as NodeWebStream) : undefined;
    },
    onLeave(callback) {
      if (request.signal.aborted) callback();
      else request.signal.addEventListener("abort", callback, { once: true });
    },
  };
}

export function toWebResponse({ status, headers, body }: HttpResponse): Response {
  const web = new Headers();
  for (let i = 0; i < headers.length; i += 2) {
    for (const value of [headers[i + 1]!].flat()) web.append(headers[i] as string, value);
  }
  const init = { status, headers: web };
  if (typeof body !== "string") return new Response(toWebStream(body), init);
  return new Response(body === "" ? null : Buffer.from(body, "latin1"), init);
}

/** On Node 20, `Readable.toWeb` reads far ahead, and can throw outside any `try` when cancelled. */
function toWebStream(body: Readable): ReadableStream<Buffer> {
  const chunks: AsyncIterator<Buffer> = body[Symbol.asyncIterator]();
  return new ReadableStream<Buffer>(
    {
      async pull(controller) {
        const next = await chunks.next();
        if (next.done) controller.close();
        else controller.enqueue(next.value);
      },
      cancel: () => void body.destroy(),
    },
    { highWaterMark: 2 ** 16, size: (chunk) => chunk.length },
  );
}

export function fromWebResponse(response: Response): HttpResponse {
  const headers: HeaderList = [];
  // `fetch` has decompressed what it fetched, and left the headers that describe the compressed form.
  const decoded = response.url !== "" && response.headers.has("content-encoding");
  for (const [name, value] of response.headers) {
    if (/^(connection|keep-alive|transfer-encoding)$/.test(name)) continue;
    if (decoded && /^content-(encoding|length)$/.test(name)) continue;
    // `Headers` lets control characters through that Node refuses to send.
    putHeader(headers, name, value.replace(/[^\t -~\x80-\xff]/g, encodeURIComponent));
  }
  const body = response.body ? Readable.fromWeb(response.body as NodeWebStream) : "";
  // It may fail before anybody reads it. Whoever does finds the error on the stream.
  if (body !== "") body.on("error", () => {});
  return { status: response.status, headers, body };
}
