import { once } from "node:events";
import { createServer } from "node:http";
import type { Socket } from "node:net";
import { resolve } from "node:path";
import { registryOf } from "../../controller/ApplicationResources";
import { Controller } from "../../controller/Controller";
import { resolveSettings } from "../../controller/resolveSettings";
import type { App } from "../findApp";
import { loadApp } from "../loadApp";
import type { Report } from "./AppProcess";
import { readableLogger } from "./readableLogger";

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
  process.on("message", (_, socket) => {
    if (socket) server.emit("connection", socket as Socket);
  });

  if (process.connected) {
    const { basePath, publicDir, routesFile } = resolveSettings(registryOf(resources).layers, []);
    const ready = {
      basePath,
      publicDir: resolve(root, publicDir),
      routesFile: resolve(root, routesFile ?? "application.ini"),
    };
    process.send!({ ready } satisfies Report);
    await once(process, "disconnect");
  }
  await controller.close();
  return 0;
}
