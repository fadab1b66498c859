import { once } from "node:events";
import type { AddressInfo, Server } from "node:net";
import { codeOf, messageOf, QframeError } from "../errors";

/** Where to listen. */
export interface ListenOptions {
  /** Default: `PORT`, else 3000. With 0 the system picks a free one. */
  port?: number | undefined;
  /** Default: `HOST`, else 127.0.0.1. */
  host?: string | undefined;
}

/** Starts a server, and resolves to its URL. */
export async function listenOn(server: Server, options: ListenOptions): Promise<string> {
  if (typeof options !== "object") {
    throw new QframeError("QF_LISTEN", "listen() takes an object, such as { port: 8080 }.");
  }
  // To Node, an empty host means every interface.
  const host = options.host || process.env.HOST?.trim() || "127.0.0.1";
  const port = String(options.port ?? (process.env.PORT?.trim() || 3000));
  if (!/^\d+$/.test(port) || Number(port) > 65535) {
    throw new QframeError("QF_LISTEN", `The port must be from 0 to 65535, not "${port}".`);
  }
  try {
    await once(server.listen(Number(port), host), "listening");
  } catch (cause) {
    const message =
      codeOf(cause) === "EADDRINUSE"
        ? `Port ${port} on ${host} is in use. Stop what listens there, or choose another port.`
        : `Cannot listen on port ${port} of ${host}: ${messageOf(cause)}`;
    throw new QframeError("QF_LISTEN", message, { cause });
  }
  const name = /^(0\.0\.0\.0|::)$/.test(host) ? "localhost" : host.replace(/.*:.*/, "[$&]");
  return `http://${name}:${(server.address() as AddressInfo).port}`;
}
