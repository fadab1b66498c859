import { dirname } from "node:path";
import { isatty } from "node:tty";
import { Controller } from "../controller/Controller";
import { resolveSettings } from "../controller/resolveSettings";
import type { ListenOptions } from "../http/listenOn";
import { internal } from "../internal";
import { safeLogger } from "../log/Logger";
import { writeEntry } from "../log/writeEntry";
import { currentRequest, followRequests } from "../request/currentRequest";
import { pendingStop } from "../log/openingApp";
import { changedSource } from "./build/manifest";
import { exitSoon } from "./exit";
import type { App } from "./findApp";
import { loadApp } from "./loadApp";
import { stopSignal } from "./stopSignal";

/** The time that `onClose` callbacks get beyond `limits.shutdownMs`, which bounds only the requests. */
const servicesMs = 3000;
/** The time that running requests get after an uncaught error. It is short, since the port is closed. */
const afterCrashMs = 5000;

/** Serves a build until a signal comes, or an error that nothing catches. */
export async function start(build: App, options: ListenOptions): Promise<number> {
  const stopped = stopSignal();
  void stopped.then((signal) => (pendingStop.signal = signal));
  const resources = await loadApp(build);
  const controller = await Controller.create(resources, { root: build.root });
  const responder = controller[internal];
  const log = safeLogger(resolveSettings(resources[internal].layers, []).logger, {});
  // From Node 24 on it costs next to nothing to know which request any code works for.
  if (parseInt(process.versions.node) >= 24) followRequests();

  let code = 0;
  const crashed = new Promise<undefined>((resolve) => {
    process.on("uncaughtException", (err) => {
      resolve(undefined);
      if (code !== 0) return;
      code = 1;
      responder.shutdownMs = Math.min(responder.shutdownMs, afterCrashMs);
      const own = currentRequest()?.log;
      const details = own ? { err } : { err, latestRequests: responder.latest.list() };
      (own ?? log).error(details, "Nothing caught this error, so the server stops");
    });
  });

  async function close(): Promise<void> {
    const limitMs = responder.shutdownMs + servicesMs;
    const overdue = new Promise((_, reject) =>
      setTimeout(() => reject(new Error(`The app was not closed after ${limitMs} ms.`)), limitMs),
    );
    await Promise.race([controller.close(), overdue]).catch((err: unknown) => {
      log.error({ err }, "An onClose callback failed");
      code = 1;
    });
  }

  const { url } = await controller.listen(options).catch(async (error: unknown) => {
    await close();
    throw error;
  });
  announce(url, changedSource(dirname(build.root)));
  const signal = await Promise.race([stopped, crashed]);
  if (signal) log.info({ signal, running: responder.running.count }, "Stopping");
  await close();
  return exitSoon(code);
}

/** Anywhere but on a terminal, the URL is an entry of the log. */
function announce(url: string, changed: string | undefined): void {
  if (changed) {
    console.error("%s", `The sources are newer than the build (${changed}). Run "qframe build".`);
  }
  const message = `Listening on ${url}`;
  if (isatty(1)) console.log("%s", message);
  else writeEntry("info", {}, message);
}
