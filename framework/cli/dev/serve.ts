import { once } from "node:events";
import { createServer } from "node:http";
import type { Socket } from "node:net";
import { resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Controller } from "../../controller/Controller";
import { resolveSettings } from "../../controller/resolveSettings";
import { internal } from "../../internal";
import type { App } from "../findApp";
import { loadApp } from "../loadApp";
import type { Report } from "./AppProcess";
import { readableLogger } from "./readableLogger";

/** Half of what the parent allows, so that the services have time to close. */
const drainMs = 500;

/** Answers the connections that the parent process hands over, until that disconnects. */
export async function serve(app: App): Promise<number> {
  const { root } = app;
  const resources = await loadApp(app);
  const settings = { logger: readableLogger(root), accessLog: true };
  const controller = await Controller.create(resources, { root, dev: true, settings });

  const server = createServer((request, response) => {
    // A connection that stayed open would be cut by the next restart.
    response.shouldKeepAlive = false;
    controller.handler(request, response);
  });
  const sockets = new Set<Socket>();
  process.on("message", (_, handle) => {
    if (!handle) return;
    const socket = handle as Socket;
    sockets.add(socket.once("close", () => sockets.delete(socket)));
    server.emit("connection", socket);
  });

  if (process.connected) {
    const { basePath, publicDir, routesFile } = resolveSettings(resources[internal].layers, []);
    const ready = {
      basePath,
      publicDir: resolve(root, publicDir),
      routesFile: resolve(root, routesFile ?? "application.ini"),
    };
    process.send!({ ready } satisfies Report);
    await once(process, "disconnect");
  }
  // A request may be on its way over a connection that was handed over at the last moment.
  const end = Date.now() + drainMs;
  while (sockets.size > 0 && Date.now() < end) {
    await sleep(20);
    for (const socket of sockets) if (socket.bytesRead === 0) socket.destroy();
  }
  for (const socket of sockets) socket.destroy();
  await controller.close();
  return 0;
}
