import type { Command } from "../command/Command";
import { errorPage } from "../dispatch/errorPage";
import type { Draft } from "../dispatch/Reply";
import { asHttpError, codeOf, HttpError, QframeError } from "../errors";
import { BodyBudget } from "../http/BodyBudget";
import { Deadlines } from "../http/Deadlines";
import { putHeaders, standardHeaders } from "../http/headers";
import { isCrossSite } from "../http/isCrossSite";
import { Overloaded, Refused, tooBusy } from "../http/limits";
import { isSafe, type HttpRequest, type HttpResponse } from "../http/messages";
import { readBody } from "../http/readBody";
import { internal } from "../internal";
import { requestEvents } from "../log/events";
import { safeLogger } from "../log/Logger";
import { RefusalLog } from "../log/RefusalLog";
import { runFor } from "../request/currentRequest";
import { RequestHelper } from "../request/RequestHelper";
import { RequestState, type AppContext } from "../request/RequestState";
import type { CommandName } from "../routing/CommandName";
import { isFallback } from "../routing/Route";
import type { Match } from "../routing/Router";
import type { Status } from "../rules/Status";
import { chooseCommand } from "./chooseCommand";
import { finishResponse } from "./finishResponse";
import { LatestRequests } from "./LatestRequests";
import { appContextOf } from "./appContextOf";
import { runFilters } from "./runFilters";
import { RunningRequests } from "./RunningRequests";
import { runScript, type ScriptResult } from "./runScript";
import { runWrappers } from "./runWrappers";
import { traceRequest } from "./traceRequest";
import type { Wiring } from "./wire";

/** Sees a request once its response is made. */
export type Observer = (request: RequestHelper, draft: Draft) => void;

const stopping = (): HttpError =>
  new Refused("stopping", 503, "The site is stopping. Please try again.");

/** The core: one function from a plain request to a plain response. */
export class Responder {
  readonly running: RunningRequests;
  readonly app: AppContext;
  readonly refusals: RefusalLog;
  readonly latest = new LatestRequests();
  /** For how long a stop waits for the running requests. */
  shutdownMs: number;
  /** Once the services are closing, requests get the 503 page. */
  closed = false;
  readonly #wiring: Wiring;
  readonly #headers: readonly string[];
  readonly #sendsRequestId: boolean;
  readonly #deadlines: Deadlines;
  readonly #stalls: Deadlines;
  readonly #bodies: BodyBudget;
  /** How many requests are running the app's code, within their deadline. */
  #working = 0;
  /** Whether a stop has run out of time, and has ended the requests that were still running. */
  #wasCut = false;

  constructor(wiring: Wiring) {
    const { settings } = wiring;
    this.#wiring = wiring;
    this.app = appContextOf(wiring);
    this.#headers = standardHeaders(settings.headers);
    this.#sendsRequestId = settings.headers["x-request-id"] === undefined;
    this.#deadlines = new Deadlines(settings.limits.commandMs);
    this.#stalls = new Deadlines(settings.limits.stallMs);
    this.#bodies = new BodyBudget(settings.limits);
    this.running = new RunningRequests(settings.accessLog);
    this.refusals = new RefusalLog(safeLogger(settings.logger, {}));
    this.shutdownMs = settings.limits.shutdownMs;
  }

  /** Where each adapter hands in its requests. */
  receive(http: HttpRequest, observe?: Observer): Promise<HttpResponse | undefined> {
    const state = new RequestState(http, this.app);
    if (!requestEvents.hasSubscribers) return this.handle(state, observe);
    return traceRequest(state, this.#wiring.router, (onThrown) =>
      this.handle(state, (request, draft) => {
        if (draft.thrown !== undefined) onThrown(draft.thrown);
        observe?.(request, draft);
      }),
    );
  }

  /** The life of a request. It resolves to nothing if the server that mounted the app should answer. */
  async handle(state: RequestState, observe?: Observer): Promise<HttpResponse | undefined> {
    const { router, settings } = this.#wiring;
    const request = RequestHelper[internal](state);
    const { http, address, parameters } = state;
    const began = this.running.begin(state);
    let view: string | undefined;
    let response: HttpResponse | undefined;
    const respondWith = (draft: Draft): HttpResponse => {
      observe?.(request, draft);
      view = draft.view;
      return (response = finishResponse(
        state,
        draft,
        this.#headersFor(http),
        this.#sendsRequestId,
      ));
    };

    try {
      if (http.refusal) throw http.refusal;

      // 1. A file in public/ is served as it is.
      const match = address.fault ? undefined : router.match(address.segments);
      if (this.#mayBeFile(state, match)) {
        const file = await this.app.files.serve(http, address.fileSegments, state.url);
        if (file) return respondWith({ ...file, isFile: true });
      }

      // 2. The path is matched. At `/` and `/index.php`, a `cmd` in the body may still name a command.
      if (!match || (!match.command && isSafe(http.method) && !parameters.last("cmd"))) {
        if (http.canPass) return undefined;
        throw new HttpError(address.fault ?? 404);
      }
      if (this.closed) throw stopping();

      // 3. A cross-site write is refused before its body is read.
      if (!isSafe(http.method)) {
        if (isCrossSite(http, settings, this.app.proxies)) {
          throw new Refused("cross-site", 403, "This form was sent from another site.");
        }
        parameters.body = await readBody(http, settings.limits, this.#stalls, this.#bodies);
      }

      // 4. The app's own code runs, against the deadline.
      const command = chooseCommand(match, state, this.#wiring);
      if (this.#working >= settings.limits.waitingRequests) throw tooBusy.waitingRequests;
      this.latest.add(state);
      return respondWith(await this.#withinDeadline(state, () => this.#run(command, request)));
    } catch (error) {
      return respondWith(await this.#errorPageFor(error, request));
    } finally {
      this.#bodies.release(http);
      this.running.end(state, began, response, view);
    }
  }

  /** Runs a script. The app does not close while it runs. */
  async run(name: CommandName, params: object): Promise<ScriptResult> {
    if (this.closed) throw new QframeError("QF_LIFECYCLE", "The controller is closed.");
    return this.running.track(runScript(name, params, this.#wiring, this.app));
  }

  /** Ends the commands that are still running, as their deadline would. */
  cut(): void {
    this.closed = this.#wasCut = true;
    this.#deadlines.expireAll();
    this.running.giveUpLate();
  }

  /** Inside the wrappers, the filters, guards and command run. Then the target answers, and the session is saved. */
  async #run(command: Command, request: RequestHelper): Promise<Draft> {
    const { deadline, session } = request[internal];
    // In a host's server, a body may finish arriving after the services have closed.
    if (this.#wasCut) throw stopping();
    const { wrappers, filters } = this.#wiring.registry;
    const execute = (): Promise<Status> => (deadline.check(), command.execute(request));
    await runWrappers(
      wrappers,
      request,
      () => runFilters(filters, request)?.then(execute) ?? execute(),
    );
    deadline.check();

    const draft = (await this.#wiring.dispatcher.dispatch(request))[internal];
    try {
      deadline.check();
      const saving = session.save(
        draft.redirects ?? (draft.status >= 300 && draft.status < 400 && draft.status !== 304),
      );
      if (saving) await saving;
      deadline.check();
      return draft;
    } catch (error) {
      if (typeof draft.body !== "string") draft.body.destroy();
      throw error;
    }
  }

  /** The error page for what was thrown. What the command meant for its own response is dropped. */
  async #errorPageFor(thrown: unknown, request: RequestHelper): Promise<Draft> {
    const state = request[internal];
    const refusal = asHttpError(thrown);
    if (!refusal) state.report(thrown, "The request failed");
    if (refusal instanceof Refused) this.#logRefusal(refusal, state);
    // A server that has no room for a request runs none of the app's code for it.
    const isOverloaded = refusal instanceof Overloaded;
    if (!isOverloaded && (!this.closed || state.trail.command)) {
      const filter = async (): Promise<void> => runFilters(this.#wiring.registry.filters, request);
      await this.#withinDeadline(state, filter).catch((error) => {
        if (asHttpError(error)) return;
        state.report(error, "A filter failed before an error page");
      });
    }
    state.response.rollBack();
    state.session.rollBackMessage();
    const status =
      refusal?.status ?? (state.overloaded || codeOf(thrown) === "QF_DEADLINE" ? 503 : 500);
    const rule = refusal instanceof Refused && this.#wiring.dev ? ` (${refusal.rule})` : "";
    const failure = refusal
      ? { detail: refusal.message + rule }
      : { thrown: thrown ?? String(thrown) };
    const draft = errorPage(
      state,
      this.closed || isOverloaded ? undefined : this.#wiring.views,
      status,
      failure,
    );
    putHeaders(draft.headers, refusal?.headers ?? []);
    return draft;
  }

  #headersFor({ hostHeaders }: HttpRequest): readonly string[] {
    return hostHeaders
      ? standardHeaders(this.#wiring.settings.headers, hostHeaders)
      : this.#headers;
  }

  #logRefusal({ rule, status }: Refused, state: RequestState): void {
    this.refusals.add(rule, () => ({ ...state.logContext, ip: state.ip, status }));
  }

  /** Settles as `work` does, unless the deadline comes first. */
  #withinDeadline<T>(state: RequestState, work: () => Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      let endLate: (() => void) | undefined;
      this.#working++;
      const timer = this.#deadlines.add(() => {
        const fault = this.#wasCut
          ? "was still running at shutdown (limits.shutdownMs)"
          : `took over ${this.#deadlines.ms} ms (limits.commandMs)`;
        const name = state.trail.command || "A filter";
        this.#working--;
        endLate = this.running.beginLate(name);
        reject(state.deadline.pass(`${name} ${fault}.`));
      });
      state.deadline.dueAt = timer.due;
      state.deadline.limitMs = this.#deadlines.ms;
      const end = (): void => {
        if (endLate) endLate();
        else this.#working--;
        timer.cancel();
        state.deadline.dueAt = Infinity;
      };
      runFor(state, work).then(
        (result) => (end(), resolve(result)),
        (error) => {
          end();
          if (endLate) state.reportLate(error);
          else reject(error);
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
    return unclaimed || this.app.files.has(address.fileSegments);
  }
}
