import { writeSync } from "node:fs";
import { dirname } from "node:path";
import { isatty } from "node:tty";
import { Controller } from "../controller/Controller";
import { resolveSettings } from "../controller/resolveSettings";
import type { ListenOptions } from "../http/listenOn";
import { internal } from "../internal";
import { safeLogger } from "../log/Logger";
import { changedSource } from "./build/manifest";
import type { App } from "./findApp";
import { loadApp } from "./loadApp";
import { stopSignal } from "./stopSignal";

/** What `onClose` callbacks get beyond `limits.shutdownMs`, which bounds only the requests. */
const servicesMs = 3000;

/** Serves a build until a signal comes, or an error that nothing catches. */
export async function start(build: App, options: ListenOptions): Promise<number> {
  const stopped = stopSignal();
  const resources = await loadApp(build);
  const controller = await Controller.create(resources, { root: build.root });

  const { logger, limits } = resolveSettings(resources[internal].layers, []);

  let code = 0;
  const fail = (err: unknown, message: string): void => {
    safeLogger(logger, {}).error({ err }, message);
    code = 1;
  };
  const crashed = new Promise<void>((resolve) => {
    process.on("uncaughtException", (error) => {
      resolve();
      if (code === 0) fail(error, "Nothing caught this error, so the server stops");
    });
  });

  try {
    const { url } = await controller.listen(options);
    const changed = changedSource(dirname(build.root));
    if (changed) {
      writeSync(2, `The sources are newer than the build (${changed}). Run "qframe build".\n`);
    }
    announce(`Listening on ${url}`);
    await Promise.race([stopped, crashed]);
  } finally {
    const limitMs = limits.shutdownMs + servicesMs;
    const overdue = new Promise((_, reject) =>
      setTimeout(() => reject(new Error(`The app was not closed after ${limitMs} ms.`)), limitMs),
    );
    await Promise.race([controller.close(), overdue]).catch((error) =>
      fail(error, "An onClose callback failed"),
    );
  }
  return code;
}

/** Anywhere but on a terminal this is a line of the log, in pino's form, without loading pino. */
function announce(msg: string): void {
  const entry = { level: 30, time: Date.now(), pid: process.pid, msg };
  writeSync(1, `${isatty(1) ? msg : JSON.stringify(entry)}\n`);
}
