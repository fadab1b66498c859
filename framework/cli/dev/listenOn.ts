import { once } from "node:events";
import type { AddressInfo, Server } from "node:net";
import { codeOf, messageOf, QframeError } from "../../errors";
import type { ListenOptions } from "../../http/Server";

/** Resolves to the server's URL. */
export async function listenOn(server: Server, options: ListenOptions): Promise<string> {
  const host = options.host || process.env.HOST?.trim() || "127.0.0.1";
  const port = Number(options.port ?? (process.env.PORT?.trim() || 3000));
  try {
    await once(server.listen(port, host), "listening");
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
