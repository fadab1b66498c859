import { once } from "node:events";
import { createServer, type Server as HttpServer, type ServerResponse } from "node:http";
import { Server as NetServer, type AddressInfo, type Socket } from "node:net";
import { setImmediate as nextTurn } from "node:timers/promises";
import { codeOf, messageOf, QframeError } from "../errors";
import type { NodeHandler } from "./nodeAdapter";

/** Where to listen. */
export interface ListenOptions {
  /** Default: `PORT`, else 3000. With 0 the system picks a free one. */
  port?: number | undefined;
  /** Default: `HOST`, else 127.0.0.1. */
  host?: string | undefined;
}

/** Longer than the 60 s of nginx and most load balancers, so that they close first. */
const keepAliveMs = 65_000;
/** At shutdown, a connection that is quiet for this long is idle. */
const sweepMs = 20;
/** The length of the kernel's queue of connections, as Node asks for it. */
const backlog = 511;

/** An HTTP server that can stop without losing a request. */
export class Server {
  readonly #server: HttpServer;
  /** Each open connection, with its latest response. */
  readonly #connections = new Map<Socket, ServerResponse | undefined>();
  #accepted = 0;
  #closing = false;

  constructor(handler: NodeHandler, stallMs: number) {
    const options = {
      // Node's limit on a whole request would cut a slow upload. `consume` drops a stalled one.
      requestTimeout: 0,
      headersTimeout: Math.ceil(stallMs),
      connectionsCheckingInterval: Math.ceil(stallMs / 4),
      keepAliveTimeout: keepAliveMs,
    };
    this.#server = createServer(options, (request, response) => {
      this.#connections.set(request.socket, response);
      if (this.#closing) response.shouldKeepAlive = false;
      handler(request, response);
    });
    this.#server.on("connection", (socket) => {
      this.#accepted++;
      this.#connections.set(socket, undefined);
      socket.once("close", () => this.#connections.delete(socket));
    });
  }

  /** Resolves to the server's URL. */
  async listen(options: ListenOptions): Promise<string> {
    const host = options.host ?? (process.env.HOST?.trim() || "127.0.0.1");
    const port = String(options.port ?? (process.env.PORT?.trim() || 3000));
    if (!/^\d+$/.test(port) || Number(port) > 65535) {
      throw new QframeError("QF_LISTEN", `The port must be from 0 to 65535, not "${port}".`);
    }
    try {
      await once(this.#server.listen(Number(port), host), "listening");
    } catch (cause) {
      const message =
        codeOf(cause) === "EADDRINUSE"
          ? `Port ${port} on ${host} is in use. Stop what listens there, or choose another port.`
          : `Cannot listen on port ${port} of ${host}: ${messageOf(cause)}`;
      throw new QframeError("QF_LISTEN", message, { cause });
    }
    const name = /^(0\.0\.0\.0|::)$/.test(host) ? "localhost" : host.replace(/.*:.*/, "[$&]");
    return `http://${name}:${(this.#server.address() as AddressInfo).port}`;
  }

  /** Stops accepting, and resolves when every connection has had its response and is closed. */
  async close(): Promise<void> {
    this.#closing = true;
    for (const response of this.#connections.values()) {
      if (response) response.shouldKeepAlive = false;
    }
    await this.#acceptWaiting();
    const closed = once(this.#server, "close");
    // The HTTP server's own `close` takes a connection that is still sending for an idle one.
    NetServer.prototype.close.call(this.#server);
    const bytesRead = new WeakMap<Socket, number>();
    const sweeper = setInterval(() => {
      for (const [socket, response] of this.#connections) {
        const quiet = bytesRead.get(socket) === socket.bytesRead;
        if (quiet && (response?.writableFinished ?? true)) socket.destroy();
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

  /** Connections in the kernel's queue would be reset. Node takes one from it each turn. */
  async #acceptWaiting(): Promise<void> {
    await nextTurn();
    for (let turn = 0, before = -1; turn < backlog && before < this.#accepted; turn++) {
      before = this.#accepted;
      await nextTurn();
    }
  }
}
