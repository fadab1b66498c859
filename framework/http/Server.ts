import { createServer, type Server as HttpServer, type ServerResponse } from "node:http";
import { Server as NetServer, type Socket } from "node:net";
import { performance } from "node:perf_hooks";
import { setImmediate as nextTurn } from "node:timers/promises";
import { inBatches } from "./inBatches";
import { listenOn, type ListenOptions } from "./listenOn";
import type { NodeHandler } from "./nodeAdapter";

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

/** An HTTP server that can stop without losing a request. */
export class Server {
  readonly #server: HttpServer;
  readonly #report: (error: unknown) => void;
  /** Each open connection, with its latest response, or else the time at which it was made. */
  readonly #connections = new Map<Socket, ServerResponse | number>();
  #accepted = 0;
  #closing = false;

  constructor(handler: NodeHandler, stallMs: number, report: (error: unknown) => void) {
    this.#report = report;
    const options = {
      // Node's limit on a whole request would cut a slow upload. `consume` drops a stalled one.
      requestTimeout: 0,
      headersTimeout: Math.ceil(stallMs),
      connectionsCheckingInterval: Math.ceil(stallMs / 4),
      keepAliveTimeout: keepAliveMs,
    };
    const answer = inBatches(handler);
    this.#server = createServer(options, (request, response) => {
      if (this.#closing) {
        const before = this.#connections.get(request.socket);
        // The connection ends with the response before, so this one could run but never answer.
        if (typeof before === "object" && !before.shouldKeepAlive) return void request.resume();
        response.shouldKeepAlive = false;
      }
      this.#connections.set(request.socket, response);
      answer(request, response);
    });
    this.#server.on("connection", (socket) => {
      this.#accepted++;
      this.#connections.set(socket, performance.now());
      socket.once("close", () => this.#connections.delete(socket));
    });
  }

  /** Resolves to the server's URL. */
  async listen(options: ListenOptions): Promise<string> {
    const url = await listenOn(this.#server, options);
    // A connection that cannot be accepted, for want of memory or files, must not end the process.
    this.#server.on("error", this.#report);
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
