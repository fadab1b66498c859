import { setImmediate as nextTurn } from "node:timers/promises";
import { QframeError } from "../errors";
import { getHeader } from "../http/headers";
import type { ListenOptions } from "../http/listenOn";
import type { HttpRequest } from "../http/messages";
import { nodeAdapter, type Answer, type NodeHandler } from "../http/nodeAdapter";
import { Server } from "../http/Server";
import { removeAbandonedUploads } from "../http/uploadFolders";
import { internal } from "../internal";
import { apps } from "../request/DataStore";
import { safeLogger, type Logger } from "../log/Logger";
import type { CommandName } from "../routing/CommandName";
import { openWithLog } from "../log/openingApp";
import type { ApplicationResources } from "./ApplicationResources";
import { Responder } from "./Responder";
import type { ScriptResult } from "./runScript";
import { startupError } from "./startupError";
import { wire, type ControllerOptions, type Wiring } from "./wire";

/** Requests that were cut at shutdown get this long to remove their uploads. */
const removeUploadsMs = 500;

/** A running app. `Responder.handle` is the life of each of its requests. */
export class Controller {
  /**
   * `(req, res, next?)` for `node:http`, or to mount in Express or Fastify. With `next`, a path
   * that matches nothing is passed on untouched.
   */
  readonly handler: NodeHandler;

  /** Answers a web `Request`. Hono passes its `bindings`, which on Node tell the client's address. */
  readonly fetch = async (request: Request, bindings?: unknown): Promise<Response> => {
    const adapter = require("../http/fetchAdapter") as typeof import("../http/fetchAdapter");
    const response = await this.#responder.receive(adapter.fromWebRequest(request, bindings));
    return adapter.toWebResponse(response!);
  };

  readonly #wiring: Wiring;
  readonly #responder: Responder;
  readonly #answer: Answer;
  readonly #log: Logger;
  readonly #servers: Server[] = [];
  #closing: Promise<void> | undefined;

  /** @internal */
  get [internal](): Responder {
    return this.#responder;
  }

  private constructor(wiring: Wiring) {
    const responder = new Responder(wiring);
    this.#wiring = wiring;
    this.#responder = responder;
    this.#log = safeLogger(wiring.settings.logger, {});
    const { answer, handler } = nodeAdapter({
      handle: (request) => responder.receive(request),
      report: (err, request) =>
        this.#log.error({ ...methodAndPath(request), err }, "Cannot send the response"),
      stallMs: wiring.settings.limits.stallMs,
      onStall: (request, { headers }) =>
        responder.refusals.add("limits.stallMs", () => ({
          requestId: getHeader(headers, "x-request-id"),
          ...methodAndPath(request),
          ip: responder.app.proxies.ipOf(request),
        })),
    });
    this.#answer = answer;
    this.handler = handler;
  }

  /** Calls `init()`, checks the wiring, and calls `open()`. An instance can be used once. */
  static async create(
    resources: ApplicationResources,
    options?: ControllerOptions,
  ): Promise<Controller> {
    apps.starting++;
    try {
      const wiring = await wire(resources, options);
      if (wiring.problems.length > 0) throw startupError(wiring.problems, wiring.root);
      const controller = new Controller(wiring);
      try {
        await openWithLog(controller.#log, () => resources.open());
      } catch (error) {
        for (const err of await controller.#closeServices()) {
          controller.#log.error({ err }, "An onClose callback failed");
        }
        throw error;
      }
      const folders = removeAbandonedUploads();
      if (folders > 0) controller.#log.info({ folders }, "Removed the uploads of a killed process");
      wiring.registry.opened = true;
      apps.serving++;
      return controller;
    } finally {
      apps.starting--;
    }
  }

  /** Starts a server. The URL ends with the base path, if there is one. */
  async listen(options: ListenOptions = {}): Promise<{ url: string }> {
    const { limits, basePath } = this.#wiring.settings;
    const { refusals } = this.#responder;
    const server = new Server({
      answer: this.#answer,
      limits,
      onError: (err) => refusals.add("open-files", () => ({ err })),
      onRefusal: (rule, status, { remoteAddress: ip }) =>
        refusals.add(rule, () => ({ ip, status })),
    });
    const url = this.#closing ? undefined : await server.listen(options);
    if (this.#closing) {
      if (url) await server.close();
      throw new QframeError("QF_LIFECYCLE", "The controller is closed.");
    }
    this.#servers.push(server);
    return { url: `${url}${basePath}` };
  }

  /** Runs a script, with `params` as its parameters and its form. It rejects if the script throws. */
  run(script: CommandName, params: object = {}): Promise<ScriptResult> {
    return this.#responder.run(script, params);
  }

  /** Stops accepting, lets running requests finish, then runs the `onClose` callbacks, last first. */
  close(): Promise<void> {
    return (this.#closing ??= this.#close());
  }

  async #close(): Promise<void> {
    const { shutdownMs, running, refusals } = this.#responder;
    const streams = running.eventStreams.endAll();
    if (streams > 0) this.#log.info({ streams }, "Ended the streams of events");
    if (!(await endsWithin(shutdownMs, this.#drain()))) {
      this.#log.warn(
        { running: running.count, pastDeadline: running.late },
        `Requests still running after ${shutdownMs} ms were cut (limits.shutdownMs).`,
      );
      this.#responder.cut();
      // The 503 pages are written before the connections go.
      await nextTurn();
      for (const server of this.#servers) server.destroy();
      await endsWithin(removeUploadsMs, running.idle());
    }
    refusals.flush();
    const failures = await this.#closeServices();
    apps.serving--;
    if (failures.length > 1)
      throw new AggregateError(failures, "Several onClose callbacks failed.");
    if (failures.length > 0) throw failures[0];
  }

  async #drain(): Promise<void> {
    // A request that is already on its way over an open connection is still answered.
    if (this.#servers.length > 0) await Promise.all(this.#servers.map((server) => server.close()));
    this.#responder.closed = true;
    await this.#responder.running.idle();
  }

  /** Runs every callback, whatever the others throw, and returns what they threw. */
  async #closeServices(): Promise<unknown[]> {
    const failures: unknown[] = [];
    for (const close of this.#wiring.registry.closers.splice(0).reverse()) {
      try {
        await close();
      } catch (error) {
        failures.push(error);
      }
    }
    return failures;
  }
}

function methodAndPath({ method, url }: HttpRequest): object {
  return { method, path: url.split("?", 1)[0] };
}

function endsWithin(ms: number, work: Promise<void>): Promise<boolean> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(resolve, ms, false);
    work.finally(() => clearTimeout(timer)).then(() => resolve(true), reject);
  });
}
