import { parseCookies, serializeCookie, type CookieOptions } from "../http/cookies";
import { putHeader } from "../http/headers";
import type { Limits } from "../http/limits";
import { headerOf, type HeaderList, type HttpRequest } from "../http/messages";
import type { Proxies } from "../http/Proxies";
import { encodeUrl, escapeBytes, parseAddress, type Address } from "../routing/Address";
import { chooseLanguage } from "../routing/chooseLanguage";
import type { UrlBuilder, UrlContext } from "../routing/UrlBuilder";
import { DataStore } from "./DataStore";
import type { FormState } from "./Form";
import { safeLogger, type Logger } from "./Logger";
import { Parameters } from "./Parameters";
import type { OpenSession } from "./Session";
import type { CookieJar, Sessions } from "./Sessions";
import { Trail } from "./Trail";

/** What all requests of one app share. */
export interface RequestOptions {
  readonly root: string;
  readonly dev: boolean;
  readonly basePath: string;
  readonly languages: readonly string[];
  readonly limits: Limits;
  readonly proxies: Proxies;
  readonly urls: UrlBuilder;
  readonly services: ReadonlyMap<object, unknown>;
  readonly sessions: Sessions;
  readonly logger: Logger;
}

/** Everything known about one request. `RequestHelper` is its public face. */
export class RequestState implements UrlContext, CookieJar {
  readonly basePath: string;
  readonly address: Address;
  readonly parameters: Parameters;
  readonly store = new DataStore();
  readonly trail = new Trail();
  /** The name of the primary command, once it is known. */
  command = "";

  /** The form that views get, and how good its claim to that is. */
  form: FormState | undefined;
  formRank = 0;
  queryWasInvalid = false;

  session: Promise<OpenSession> | undefined;
  /** The message from before a redirect, and whether a view has had it. */
  carriedMessage: string | undefined;
  messageShown = false;

  httpStatus: number | undefined;
  headers: HeaderList | undefined;
  /** What the filters have set. The page for a throw keeps this, and drops what a command set. */
  fromFilters: { readonly headers: HeaderList | undefined; readonly message: string } | undefined;
  /** Whether the filters have been started. */
  prepared = false;
  /** Whether the deadline has passed, so that the visitor has had the 503 page. */
  expired = false;

  /** Why nobody waits for the result any more. */
  abortReason: Error | undefined;
  #abort: AbortController | undefined;
  #language: string | undefined;
  #cookies: Record<string, string | undefined> | undefined;
  #id: string | undefined;
  #log: Logger | undefined;

  constructor(
    readonly http: HttpRequest,
    readonly app: RequestOptions,
  ) {
    this.basePath =
      http.mountPath === "" ? app.basePath : basePathUnder(http.mountPath, app.basePath);
    this.address = parseAddress(http.url, this.basePath, app.languages);
    this.parameters = new Parameters(this.address.search, app.limits);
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

  get message(): string {
    return this.carriedMessage || this.store.getMessage();
  }

  get id(): string {
    return (this.#id ??= crypto.randomUUID());
  }

  /** The query stays out of the log: it may hold a token. */
  get log(): Logger {
    return (this.#log ??= safeLogger(this.app.logger, {
      requestId: this.id,
      method: this.http.method,
      path: this.address.sentPath,
    }));
  }

  get signal(): AbortSignal {
    if (!this.#abort) {
      this.#abort = new AbortController();
      if (this.abortReason) this.#abort.abort(this.abortReason);
      else this.http.onLeave(() => this.abort(new DOMException("The client left.", "AbortError")));
    }
    return this.#abort.signal;
  }

  abort(reason: Error): void {
    this.abortReason ??= reason;
    this.#abort?.abort(this.abortReason);
  }

  /** Logs a failure, unless it only says that the request was aborted. */
  report(error: unknown, message: string): void {
    const { name, cause } = Object(error) as Partial<Error>;
    const reason = this.abortReason;
    if (reason && (error === reason || cause === reason || name === "AbortError")) return;
    this.log.error({ err: error, command: this.command || undefined }, message);
  }

  getCookie(name: string): string | undefined {
    const header = this.http.headers.cookie;
    if (header === undefined) return undefined;
    return (this.#cookies ??= parseCookies([header].flat().join("; ")))[name];
  }

  setCookie(name: string, value: string, options: CookieOptions = {}): void {
    const header = serializeCookie(name, String(value), {
      ...options,
      path: options.path ?? (this.basePath.replaceAll(";", "%3B") || "/"),
      httpOnly: options.httpOnly ?? true,
      sameSite: options.sameSite ?? "lax",
      secure: options.secure ?? this.app.proxies.isSecure(this.http),
    });
    putHeader((this.headers ??= []), "set-cookie", header);
  }
}

/** The mount path is the base path, unless the setting names a place below it. */
function basePathUnder(mountPath: string, setting: string): string {
  const mount = encodeUrl(escapeBytes(mountPath)).replace(/^\/+/, "/");
  return setting.startsWith(`${mount}/`) ? setting : mount;
}
