import { asHttpError } from "../errors";
import { parseCookies, serializeCookie, type CookieOptions } from "../http/cookies";
import type { Limits } from "../http/limits";
import { headerOf, type HttpRequest } from "../http/messages";
import type { Proxies } from "../http/Proxies";
import { requestIdOf } from "../http/requestIdOf";
import type { PublicFolder } from "../http/PublicFolder";
import { encodeUrl, escapeBytes, parseAddress, type Address } from "../routing/Address";
import { chooseLanguage } from "../routing/chooseLanguage";
import type { UrlBuilder, UrlContext } from "../routing/UrlBuilder";
import { safeLogger, type Logger } from "../log/Logger";
import { RequestSession } from "../session/RequestSession";
import { Parameters } from "./Parameters";
import type { CookieJar, Sessions } from "../session/Sessions";
import { RequestDeadline } from "./RequestDeadline";
import { RequestForms, type ErrorText } from "./RequestForms";
import { ResponseChanges } from "./ResponseChanges";
import { Ending, Trail } from "./Trail";

/** What all requests of one app share. */
export interface AppContext {
  readonly root: string;
  readonly dev: boolean;
  readonly origin: string | undefined;
  readonly basePath: string;
  readonly languages: readonly string[];
  readonly limits: Limits;
  readonly proxies: Proxies;
  readonly urls: UrlBuilder;
  readonly files: PublicFolder;
  /** The methods that the commands at a path take, or nothing if it leads to none. */
  readonly methodsAt: (
    segments: readonly string[],
    cmd: string | undefined,
  ) => string[] | undefined;
  /** Makes the text for `RequestHelper.render`. */
  readonly render: (state: RequestState, view: string, data: object, language?: string) => string;
  readonly services: ReadonlyMap<object, unknown>;
  readonly sessions: Sessions;
  readonly logger: Logger;
  readonly errorText: ErrorText<object> | undefined;
  /** The guards of a command's class, with those of its packages. */
  readonly guardsOf: (command: { readonly name: string }) => readonly object[];
}

/** The parts of one request, each of which keeps its own state. `RequestHelper` is their public face. */
export class RequestState implements UrlContext, CookieJar {
  readonly basePath: string;
  readonly address: Address;
  readonly parameters: Parameters;
  /** What filters and commands have saved. */
  readonly variables = new Map<string, unknown>();
  readonly trail = new Trail();
  readonly response = new ResponseChanges();
  readonly forms: RequestForms;
  readonly session: RequestSession;
  readonly deadline: RequestDeadline;
  /** Set by a service that has refused this request for overload. If it then fails, that is a 503. */
  overloaded = false;
  #language: string | undefined;
  #cookies: Record<string, string | undefined> | undefined;
  #id: string | undefined;
  #ip: string | undefined;
  #log: Logger | undefined;

  constructor(
    readonly http: HttpRequest,
    readonly app: AppContext,
    /** Whether this is the run of a script. The method cannot tell: a client may send any. */
    readonly isScript = false,
  ) {
    this.basePath =
      http.mountPath === "" ? app.basePath : basePathUnder(http.mountPath, app.basePath);
    this.address = parseAddress(http.url, this.basePath, app.languages);
    this.parameters = new Parameters(this.address.search, app.limits);
    this.forms = new RequestForms(this);
    this.session = new RequestSession(app.sessions, this);
    this.deadline = new RequestDeadline(http);
  }

  get prefix(): string | undefined {
    return this.address.prefix;
  }

  get language(): string {
    const { languages } = this.app;
    if (languages.length < 2) return languages[0] ?? "en";
    return (this.#language ??=
      this.prefix ?? chooseLanguage(headerOf(this.http, "accept-language"), languages));
  }

  /** Path and query as sent. Two slashes at the start would name another host. */
  get url(): string {
    return encodeUrl(escapeBytes(this.http.url)).replace(/^\/*/, "/");
  }

  /** The app's root, with this request's language prefix. */
  get home(): string {
    return `${this.basePath}/${this.prefix ? `${this.prefix}/` : ""}`;
  }

  get id(): string {
    return (this.#id ??= requestIdOf(this.http, this.app.proxies));
  }

  /** The client's address. A connection that has closed no longer tells it, so it is kept. */
  get ip(): string {
    return (this.#ip ??= this.app.proxies.ipOf(this.http));
  }

  /** What names this request in the log. The query stays out of it: it may hold a token. */
  get logContext(): object {
    return { requestId: this.id, method: this.http.method, path: this.address.sentPath };
  }

  get log(): Logger {
    return (this.#log ??= safeLogger(this.app.logger, this.logContext));
  }

  /** Logs a failure, unless it only says that the request was aborted. */
  report(error: unknown, message: string): void {
    if (this.deadline.isAbort(error)) return;
    this.log.error({ err: error, command: this.trail.command || undefined }, message);
  }

  /** Logs a failure that came after the 503 page, unless it only says so. */
  reportLate(error: unknown): void {
    if (asHttpError(error) || error === this.deadline.error) return;
    this.report(error, "A command failed after its deadline");
  }

  /** Returns `work`, and sees to it that a caller who forgets `await` does not bring the process down. */
  reportIfNotAwaited<T>(work: Promise<T>, name: string): Promise<T> {
    work.catch((error) => {
      if (this.trail.phase !== "done" || error instanceof Ending) return;
      this.report(error, `${name} failed, and its caller did not wait for it`);
    });
    return work;
  }

  getCookie(name: string): string | undefined {
    const header = this.http.headers.cookie;
    if (header === undefined) return undefined;
    return (this.#cookies ??= parseCookies(
      typeof header === "string" ? header : header.join("; "),
    ))[name];
  }

  setCookie(name: string, value: string, options: CookieOptions = {}): void {
    const header = serializeCookie(name, String(value), {
      ...options,
      path: options.path ?? (this.basePath.replaceAll(";", "%3B") || "/"),
      httpOnly: options.httpOnly ?? true,
      sameSite: options.sameSite ?? "lax",
      secure: options.secure ?? this.app.proxies.isSecure(this.http),
    });
    this.response.setHeader("set-cookie", header);
  }
}

/** The mount path is the base path, unless the setting names a place below it. */
function basePathUnder(mountPath: string, setting: string): string {
  const mount = encodeUrl(escapeBytes(mountPath)).replace(/^\/+/, "/");
  return setting.startsWith(`${mount}/`) ? setting : mount;
}
