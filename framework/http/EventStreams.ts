import { finished, PassThrough, type Readable } from "node:stream";
import { getHeader } from "./headers";
import type { HeaderList } from "./messages";

/**
 * The open streams of server-sent events. They never end by themselves, and a browser opens one
 * again when it ends, so a server that stops ends them and does not wait.
 */
export class EventStreams {
  readonly #open = new Set<() => void>();
  #stopping = false;

  /** The body to send. If it is a stream of events, `endAll` can end it cleanly. */
  watch(body: Readable, headers: HeaderList): Readable {
    if (!/^text\/event-stream\b/i.test(getHeader(headers, "content-type") ?? "")) return body;
    const sent = new PassThrough();
    const end = (): void => {
      body.unpipe(sent).destroy();
      sent.end();
    };
    this.#open.add(end);
    finished(body, (error) => error && !sent.writableEnded && sent.destroy(error));
    finished(sent, () => (this.#open.delete(end), body.destroy()));
    body.pipe(sent);
    if (this.#stopping) end();
    return sent;
  }

  /** Ends those that are open and any that follow. Returns how many were open. */
  endAll(): number {
    this.#stopping = true;
    const { size } = this.#open;
    for (const end of this.#open) end();
    return size;
  }
}
