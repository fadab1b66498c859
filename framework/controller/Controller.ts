import { QframeError } from "../errors";
import type { HttpRequest, HttpResponse } from "../http/messages";
import { nodeHandler, type NodeHandler } from "../http/nodeAdapter";
import { Server, type ListenOptions } from "../http/Server";
import { apps } from "../request/DataStore";
import { safeLogger, type Logger } from "../request/Logger";
import type { ApplicationResources } from "./ApplicationResources";
import { Responder, type Observer } from "./Responder";
import { startupError } from "./startupError";
import { wire, type ControllerOptions, type Wiring } from "./wire";

/** Hands a plain request to a controller's core. */
export let handleWith: (
  controller: Controller,
  request: HttpRequest,
  observe?: Observer,
) => Promise<HttpResponse | undefined>;

/** A running app. `Responder.handle` is the life of each of its requests. */
export class Controller {
  /**
   * `(req, res, next?)` for `node:http`, or to mount in Express or Fastify. With `next`, a path
   * that matches nothing is passed on untouched.
   */
  readonly handler: NodeHandler;

  /** Answers a web `Request`. */
  readonly fetch = async (request: Request): Promise<Response> => {
    const adapter = require("../http/fetchAdapter") as typeof import("../http/fetchAdapter");
    return adapter.toWebResponse((await this.#responder.handle(adapter.fromWebRequest(request)))!);
  };

  readonly #wiring: Wiring;
  readonly #responder: Responder;
  readonly #log: Logger;
  readonly #servers: Server[] = [];
  #closing: Promise<void> | undefined;

  static {
    handleWith = (controller, request, observe) => controller.#responder.handle(request, observe);
  }

  private constructor(wiring: Wiring) {
    const responder = new Responder(wiring);
    this.#wiring = wiring;
    this.#responder = responder;
    this.#log = safeLogger(wiring.settings.logger, {});
    this.handler = nodeHandler(
      (request) => responder.handle(request),
      wiring.settings.limits.stallMs,
      (err) => this.#log.error({ err }, "Cannot send the response"),
    );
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
        await resources.open();
      } catch (error) {
        for (const err of await controller.#closeServices()) {
          controller.#log.error({ err }, "An onClose callback failed");
        }
        throw error;
      }
      wiring.registry.opened = true;
      apps.serving++;
      return controller;
    } finally {
      apps.starting--;
    }
  }

  /** Starts a server. The URL ends with the base path, if there is one. */
  async listen(options: ListenOptions = {}): Promise<{ url: string }> {
    if (this.#closing) throw new QframeError("QF_LIFECYCLE", "The controller is closed.");
    const { limits, basePath } = this.#wiring.settings;
    const server = new Server(this.handler, limits.stallMs);
    const url = await server.listen(options);
    if (this.#closing) await server.close();
    else this.#servers.push(server);
    return { url: url + basePath };
  }

  /** Stops accepting, lets running requests finish, then runs the `onClose` callbacks, last first. */
  close(): Promise<void> {
    return (this.#closing ??= this.#close());
  }

  async #close(): Promise<void> {
    const { shutdownMs } = this.#wiring.settings.limits;
    let timer: NodeJS.Timeout | undefined;
    const overdue = new Promise<boolean>(
      (resolve) => (timer = setTimeout(resolve, shutdownMs, true)),
    );
    if (await Promise.race([this.#drain(), overdue])) {
      this.#log.warn(`Requests still running after ${shutdownMs} ms were cut (limits.shutdownMs).`);
      this.#responder.closed = true;
      for (const server of this.#servers) server.destroy();
    }
    clearTimeout(timer);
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
