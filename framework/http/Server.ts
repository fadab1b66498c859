import { createServer, type Server as HttpServer, type ServerResponse } from "node:http";
import { Server as NetServer, type Socket } from "node:net";
import { performance } from "node:perf_hooks";
import { setImmediate as nextTurn } from "node:timers/promises";
import { codeOf } from "../errors";
import { closeWith } from "./closeWith";
import { retryAfterSeconds, type Limits } from "./limits";
import { listenOn, type ListenOptions } from "./listenOn";
import { maxConnections } from "./maxConnections";
import type { Answer } from "./nodeAdapter";
import { NodeRequest } from "./NodeRequest";
import { RequestQueue } from "./RequestQueue";

/** Longer than the 60 s of nginx and most load balancers, so that they close first. */
const keepAliveMs = 65_000;
/** At shutdown, a connection that is quiet for this long is idle. */
const sweepMs = 20;
/** A new connection gets this long to start its request: a busy proxy may be late with it. */
const firstRequestMs = 250;
/** A turn of the event loop this short did no work, so few connections can have come during it. */
const emptyTurnMs = 0.2;
/** A server that never has such a turn stops accepting after this long. */
const acceptMs = 1000;

/** What Node's parser refuses for its size. Anything else that it cannot read gets a 400. */
const tooLarge: Readonly<Record<string, number>> = {
  HPE_HEADER_OVERFLOW: 431,
  HPE_CHUNK_EXTENSIONS_OVERFLOW: 413,
};

interface ServerOptions {
  readonly answer: Answer;
  readonly limits: Limits;
  /** Hears of a connection that could not be accepted. */
  readonly onError: (error: unknown) => void;
  /** Hears of a connection that is turned away before it has a request. */
  readonly onRefusal: (rule: string, status: number, socket: Socket) => void;
}

/** An HTTP server that can stop without losing a request. */
export class Server {
  readonly #server: HttpServer;
  readonly #options: ServerOptions;
  /** Each open connection, with its latest response, or else the time at which it was made. */
  readonly #connections = new Map<Socket, ServerResponse | number>();
  #maxConnections = Infinity;
  #accepted = 0;
  #closing = false;

  constructor(options: ServerOptions) {
    this.#options = options;
    const { stallMs } = options.limits;
    const timeouts = {
      // Node's limit on a whole request would cut a slow upload. `consume` drops a stalled one.
      requestTimeout: 0,
      headersTimeout: Math.ceil(stallMs),
      connectionsCheckingInterval: Math.ceil(stallMs / 4),
      keepAliveTimeout: keepAliveMs,
    };
    const queue = new RequestQueue(options.answer, options.limits);
    this.#server = createServer(timeouts, (request, response) => {
      if (this.#closing) {
        const before = this.#connections.get(request.socket);
        // The connection closes after the previous response, so this request could never be answered.
        if (typeof before === "object" && !before.shouldKeepAlive) return void request.resume();
        response.shouldKeepAlive = false;
      }
      this.#connections.set(request.socket, response);
      queue.add(new NodeRequest(request, response));
    });
    this.#server.on("connection", (socket) => {
      this.#accepted++;
      queue.noteConnection();
      if (this.#connections.size >= this.#maxConnections) {
        options.onRefusal("open-files", 503, socket);
        return closeWith(socket, 503, `Retry-After: ${retryAfterSeconds}\r\n`);
      }
      this.#connections.set(socket, performance.now());
      socket.once("close", () => this.#connections.delete(socket));
    });
    this.#server.on("clientError", (error, socket) => this.#onClientError(error, socket as Socket));
  }

  /** Resolves to the server's URL. */
  async listen(options: ListenOptions): Promise<string> {
    const url = await listenOn(this.#server, options);
    this.#maxConnections = maxConnections();
    // A connection that cannot be accepted, for want of memory or files, must not end the process.
    this.#server.on("error", this.#options.onError);
    return url;
  }

  /** Stops accepting, and resolves when every connection has had its response and is closed. */
  async close(): Promise<void> {
    this.#closing = true;
    for (const response of this.#connections.values()) {
      if (typeof response === "object" && !response.headersSent) response.shouldKeepAlive = false;
    }
    const closed = new Promise((resolve) => this.#server.once("close", resolve));
    await this.#stopAccepting();
    const bytesRead = new WeakMap<Socket, number>();
    const sweeper = setInterval(() => {
      for (const [socket, latest] of this.#connections) {
        const idle =
          typeof latest === "number"
            ? performance.now() - latest > firstRequestMs
            : latest.writableFinished;
        if (idle && bytesRead.get(socket) === socket.bytesRead) socket.destroy();
        bytesRead.set(socket, socket.bytesRead);
      }
    }, sweepMs);
    await closed;
    clearInterval(sweeper);
    this.#server.close();
  }

  /** Cuts every connection. */
  destroy(): void {
    for (const socket of this.#connections.keys()) socket.destroy();
  }

  /** The connection broke, or its next request is malformed, too large or too late. */
  #onClientError(error: Error, socket: Socket): void {
    const code = String(codeOf(error));
    const latest = this.#connections.get(socket);
    const close = (status: number, rule?: string): void => {
      // A browser opens connections that it may never use, and closing one refuses nothing.
      if (rule && socket.bytesRead > 0) this.#options.onRefusal(rule, status, socket);
      const isSending =
        typeof latest === "object" && latest.headersSent && !latest.writableFinished;
      if (isSending) socket.destroy();
      else closeWith(socket, status);
    };
    if (code !== "ERR_HTTP_REQUEST_TIMEOUT") {
      return close(tooLarge[code] ?? 400, code in tooLarge ? "header-size" : undefined);
    }
    // If the event loop was held, headers that came in time are still unread. It reads them first.
    setImmediate(() => this.#connections.get(socket) === latest && close(408, "limits.stallMs"));
  }

  /** Connections in the kernel's queue are reset when the port closes, so it is emptied first. */
  async #stopAccepting(): Promise<void> {
    const limit = performance.now() + acceptMs;
    await nextTurn();
    for (let quiet = false; !quiet && performance.now() < limit;) {
      const [accepted, began] = [this.#accepted, performance.now()];
      await nextTurn();
      quiet = accepted === this.#accepted && performance.now() - began < emptyTurnMs;
    }
    // The HTTP server's own `close` takes a connection that is still sending for an idle one.
    NetServer.prototype.close.call(this.#server);
  }
}
