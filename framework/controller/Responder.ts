import { resolve } from "node:path";
import type { Command } from "../command/Command";
import { errorPage } from "../dispatch/errorPage";
import type { Draft } from "../dispatch/Reply";
import { codeOf, HttpError, QframeError } from "../errors";
import { Deadlines } from "../http/Deadlines";
import { putHeaders, standardHeaders } from "../http/headers";
import { isCrossSite } from "../http/isCrossSite";
import { isSafe, type HttpRequest, type HttpResponse } from "../http/messages";
import { Proxies } from "../http/Proxies";
import { PublicFolder } from "../http/PublicFolder";
import { readBody } from "../http/readBody";
import { helperFor, type RequestHelper } from "../request/RequestHelper";
import { RequestState, type RequestOptions } from "../request/RequestState";
import { Sessions } from "../request/Sessions";
import { isFallback } from "../routing/Route";
import type { Match } from "../routing/Router";
import { chooseCommand } from "./chooseCommand";
import { finishResponse } from "./finishResponse";
import { keepState } from "./keepState";
import { runFilters } from "./runFilters";
import { Running } from "./Running";
import type { Wiring } from "./wire";

/** Sees a request once its response is made. */
export type Observer = (request: RequestHelper, draft: Draft) => void;

const stopping = (): HttpError => new HttpError(503, "The site is stopping. Please try again.");

/** The core: one function from a plain request to a plain response. */
export class Responder {
  readonly running: Running;
  /** Once the services are closing, requests get the 503 page. */
  closed = false;
  readonly #wiring: Wiring;
  readonly #options: RequestOptions;
  readonly #headers: readonly string[];
  readonly #files: PublicFolder;
  readonly #deadlines: Deadlines;
  readonly #stalls: Deadlines;
  #cut = false;

  constructor(wiring: Wiring) {
    const { root, dev, settings, urls, registry } = wiring;
    const { basePath, languages, limits, logger } = settings;
    const proxies = new Proxies(settings.trustProxy);
    const sessions = new Sessions(settings.session);
    const { services } = registry;
    this.#wiring = wiring;
    this.#options = {
      root,
      dev,
      basePath,
      languages,
      limits,
      logger,
      proxies,
      sessions,
      services,
      urls,
    };
    this.#headers = standardHeaders(settings.headers);
    this.#files = new PublicFolder(resolve(root, settings.publicDir));
    this.#deadlines = new Deadlines(limits.commandMs);
    this.#stalls = new Deadlines(limits.stallMs);
    this.running = new Running(settings.accessLog);
  }

  /** The life of a request. It resolves to nothing if the request is the host's to answer. */
  async handle(http: HttpRequest, observe?: Observer): Promise<HttpResponse | undefined> {
    const { router, settings } = this.#wiring;
    const state = new RequestState(http, this.#options);
    const request = helperFor(state);
    const { address, parameters } = state;
    const began = this.running.begin();
    let file: Draft | undefined;
    let draft: Draft | undefined;
    let response: HttpResponse | undefined;
    try {
      try {
        // 1. A file in public/ is served as it is.
        const match = address.fault ? undefined : router.match(address.segments);
        if (this.#mayBeFile(state, match)) {
          draft = file = await this.#files.serve(http, address.fileSegments, state.url);
        }
        if (!draft) {
          // 2. The path is matched. At the front door, a body may yet name a command.
          if (!match || (!match.command && isSafe(http.method) && !parameters.last("cmd"))) {
            if (http.canPass) return undefined;
            throw new HttpError(address.fault ?? 404);
          }
          if (this.closed) throw stopping();

          // 3. A cross-site write is refused before its body is read.
          if (!isSafe(http.method)) {
            if (isCrossSite(http, settings.trustedOrigins, this.#options.proxies)) {
              throw new HttpError(403, "This form was sent from another site.");
            }
            parameters.body = await readBody(http, settings.limits, this.#stalls);
          }

          // 4 and 5. Filters, guards and commands run, and the dispatcher makes the response.
          const command = chooseCommand(match, state, this.#wiring);
          draft = await this.#inTime(state, this.#run(command, request, state));
        }
      } catch (error) {
        draft = await this.#fail(error, request, state);
      }
      observe?.(request, draft);
      return (response = finishResponse(state, draft, this.#headers, file !== undefined));
    } finally {
      this.running.end(state, began, response, draft?.view);
    }
  }

  /** Ends the commands that are still running, as their deadline would. */
  cut(): void {
    this.closed = this.#cut = true;
    this.#deadlines.expireAll();
  }

  async #run(command: Command, request: RequestHelper, state: RequestState): Promise<Draft> {
    // In a host's server, a body may finish arriving after the services have closed.
    if (this.#cut) throw stopping();
    const preparing = this.#prepare(request, state);
    if (preparing) await preparing;
    if (state.expired) throw state.abortReason;
    await command.execute(request);
    if (state.expired) throw state.abortReason;
    const draft = (await this.#wiring.dispatcher.dispatch(request)) as unknown as Draft;
    const saving = state.expired ? undefined : keepState(state, draft);
    if (saving) await saving;
    if (state.expired && typeof draft.body !== "string") draft.body.destroy();
    return draft;
  }

  /** Fetches the message from before a redirect, and runs the filters. Once for each request. */
  #prepare(request: RequestHelper, state: RequestState): Promise<void> | undefined {
    if (state.prepared || (this.closed && !state.command)) return undefined;
    state.prepared = true;
    const { sessions } = this.#options;
    const { filters } = this.#wiring.registry;
    const hasMessage = sessions.hasMessage(state.http);
    if (!hasMessage && filters.length === 0) return undefined;
    return (async () => {
      if (hasMessage) state.carriedMessage = await sessions.readMessage(state);
      await runFilters(filters, request, state);
    })();
  }

  /** The error page for what was thrown. What the command meant for its own response is dropped. */
  async #fail(thrown: unknown, request: RequestHelper, state: RequestState): Promise<Draft> {
    const refusal = thrown instanceof HttpError ? thrown : undefined;
    if (!refusal) state.report(thrown, "The request failed");
    const preparing = this.#prepare(request, state);
    if (preparing) {
      await this.#inTime(state, preparing).catch((error) => {
        if (!(error instanceof HttpError))
          state.report(error, "A filter failed before an error page");
      });
    }
    state.headers = state.fromFilters?.headers;
    state.store.setMessage(state.fromFilters?.message ?? "");
    const status = refusal?.status ?? (codeOf(thrown) === "QF_DEADLINE" ? 503 : 500);
    const failure = refusal ? { detail: refusal.message } : { thrown: thrown ?? String(thrown) };
    const draft = errorPage(state, this.closed ? undefined : this.#wiring.views, status, failure);
    putHeaders(draft.headers, refusal?.headers ?? []);
    return draft;
  }

  /** Settles as `work` does, unless the deadline comes first. */
  #inTime<T>(state: RequestState, work: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      const deadline = this.#deadlines.add(() => {
        const fault = this.#cut
          ? "was still running at shutdown (limits.shutdownMs)"
          : `took over ${this.#deadlines.ms} ms (limits.commandMs)`;
        const message = `${state.command || "A filter"} ${fault}.`;
        state.expired = true;
        reject(new QframeError("QF_DEADLINE", message));
        state.abort(new DOMException(message, "TimeoutError"));
      });
      work.then(
        (result) => (deadline.cancel(), resolve(result)),
        (error) => {
          deadline.cancel();
          if (!state.expired) reject(error);
          else if (!(error instanceof HttpError))
            state.report(error, "A command failed after its deadline");
        },
      );
    });
  }

  /** The disk is asked only about a file that was there at the start, or a path without a route. */
  #mayBeFile({ http, address, parameters }: RequestState, match: Match | undefined): boolean {
    if (address.fault || (http.method !== "GET" && http.method !== "HEAD")) return false;
    if (!match) return true;
    const unclaimed = match.route ? isFallback(match.route) : !match.command;
    if (match.frontDoor) return unclaimed && !parameters.last("cmd");
    return unclaimed || this.#files.has(address.fileSegments);
  }
}
