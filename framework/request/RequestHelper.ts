import type { StandardSchemaV1 } from "@standard-schema/spec";
import { HttpError, QframeError } from "../errors";
import type { CookieOptions } from "../http/cookies";
import { headerOf } from "../http/messages";
import { internal } from "../internal";
import type { CommandName } from "../routing/CommandName";
import type { UrlOptions, UrlParams } from "../routing/UrlBuilder";
import type { Form } from "../forms/Form";
import type { Logger } from "../log/Logger";
import type { Params } from "../forms/ParamTree";
import { requireForm, type ValidForm } from "./requireForm";
import type { RequestState } from "./RequestState";
import type { Session } from "../session/Session";
import { remedyForReserved } from "../rules/remedyForReserved";
import { isStatus, notAStatus, type Status } from "../rules/Status";
import { serviceIn, type ServiceClass } from "./serviceIn";
import type { CommandResult } from "./Trail";

/** What every view has already, and what the view engine uses itself. */
const reservedNames = new Set(
  "message form language url include layout body locals escapeFn rethrow".split(" "),
);

export function isReservedName(name: string): boolean {
  return reservedNames.has(name) || name.startsWith("__");
}

/** One request: what was sent, what commands have saved and how they ended. */
export class RequestHelper {
  readonly #state: RequestState;

  /** @internal */
  static [internal](state: RequestState): RequestHelper {
    return new RequestHelper(state);
  }

  /** @internal */
  get [internal](): RequestState {
    return this.#state;
  }

  private constructor(state: RequestState) {
    this.#state = state;
    state.forms.helper = this;
  }

  /** The class name of the command that the request asked for. Empty if it reached none. */
  getCommand(): string {
    return this.#state.trail.command;
  }

  /** The last value of a parameter, by its name as sent. Path beats body beats query. */
  getParam(name: string): string | undefined {
    const value = this.#state.parameters.last(name);
    if (value === undefined) this.#checkBody();
    return value;
  }

  /** A parameter as a safe integer, or `undefined` if it is missing or not one. */
  getInt(name: string): number | undefined {
    const text = this.getParam(name) ?? "";
    const number = /^\s*[+-]?\d+\s*$/.test(text) ? Number(text) : NaN;
    return Number.isSafeInteger(number) ? number || 0 : undefined;
  }

  /** A parameter as a safe integer. Otherwise the request ends with the 404 page. */
  requireInt(name: string): number {
    const number = this.getInt(name);
    if (number !== undefined) return number;
    // A script has no page, so the error's message is all that its caller sees.
    throw new HttpError(404, this.#state.isScript ? `--${name} must be a whole number.` : "");
  }

  /** All values of `name` and `name[]`, in order. */
  getParamList(name: string): string[] {
    const values = this.#state.parameters.list(name);
    if (values.length === 0) this.#checkBody();
    return values;
  }

  /** All parameters, nested as PHP nests them, in objects without a prototype. */
  getParams(): Params {
    this.#checkBody();
    return this.#state.parameters.nested();
  }

  /** Validates the body of a write to the primary command. Until then views show `initial`. */
  readForm<T>(schema: StandardSchemaV1<unknown, T>, initial?: object | null): Promise<Form<T>> {
    const { forms, trail } = this.#state;
    return forms.readForm(schema, initial, trail.inPrimary) as Promise<Form<T>>;
  }

  /**
   * Resolves to a valid form. Otherwise the command ends here, with `CMD_UNPROCESSED` if the form
   * is not submitted and with `CMD_ERROR` if it is not valid. Save the view's variables first.
   */
  requireForm<T>(
    schema: StandardSchemaV1<unknown, T>,
    initial?: object | null,
  ): Promise<ValidForm<T>> {
    const form = requireForm(this.#state, schema, initial) as Promise<ValidForm<T>>;
    return this.#state.reportIfNotAwaited(form, "requireForm()");
  }

  /** Validates the query. */
  readQuery<T>(schema: StandardSchemaV1<unknown, T>): Promise<Form<T>> {
    const { forms, trail } = this.#state;
    return forms.readQuery(schema, trail.inPrimary) as Promise<Form<T>>;
  }

  /** Saves a variable for the view, and for commands that run later. */
  saveVar(name: string, value: unknown): void {
    if (isReservedName(name)) {
      throw new QframeError("QF_RESERVED_NAME", remedyForReserved(name));
    }
    this.#state.variables.set(name, value);
  }

  /** A saved variable, if there is one. */
  getVar<T = unknown>(name: string): T | undefined {
    return this.#state.variables.get(name) as T | undefined;
  }

  /** A copy of all saved variables. */
  getVars(): Record<string, unknown> {
    return Object.fromEntries(this.#state.variables);
  }

  /** Sets the view's `message` and `messageKind`. Set before a redirect, it shows once on the next page. */
  setMessage(message: string, kind?: string): void {
    this.#state.session.setMessage(message, kind);
  }

  /** The message from before a redirect, else this request's, else empty text. */
  getMessage(): string {
    return this.#state.session.takeMessage().text;
  }

  /** Records how a command, given by name or instance, ended. `Command.execute` calls it. */
  registerCommand(command: string | object, status: Status): void {
    const name = typeof command === "string" ? command : command.constructor.name;
    if (!isStatus(status)) {
      throw new QframeError("QF_BAD_STATUS", `${name} returned ${notAStatus(status)}`);
    }
    this.#state.trail.record(name, status);
  }

  /** The commands that have finished, in that order. The primary command comes last. */
  getCommandStack(): CommandResult[] {
    return [...this.#state.trail.finished];
  }

  /** Another name for `getCommandStack`. */
  getCommandArray(): CommandResult[] {
    return this.getCommandStack();
  }

  /** The last command to finish, which in a dispatcher is the primary one. */
  getPrimaryCommand(): CommandResult {
    const last = this.#state.trail.finished.at(-1);
    if (last) return last;
    throw new QframeError("QF_LIFECYCLE", "No command has finished yet. Use getCommand().");
  }

  /** The HTTP method, in upper case. In a script it is `"CLI"`. */
  getMethod(): string {
    return this.#state.http.method;
  }

  /** The decoded path, without base path, language prefix or a slash at its end. */
  getPath(): string {
    return `/${this.#state.address.segments.join("/")}`;
  }

  /** Path and query as sent, fit to redirect back to. */
  getUrl(): string {
    return this.#state.url;
  }

  /** A request header, by its name in any letter case. */
  getHeader(name: string): string | undefined {
    return headerOf(this.#state.http, name.toLowerCase());
  }

  /** The decoded value of a cookie. */
  getCookie(name: string): string | undefined {
    return this.#state.getCookie(name);
  }

  /** The client's address, seen through the proxies in `trustProxy`. Empty without a socket. */
  getIp(): string {
    return this.#state.ip;
  }

  /** The path's prefix, else the best match for `Accept-Language`, else the first language. */
  getLanguage(): string {
    return this.#state.language;
  }

  /** The bytes of the body, of any type but multipart. */
  getRawBody(): Buffer {
    const { parameters } = this.#state;
    if (parameters.body.type === "multipart") throw new HttpError(415, "Do not send multipart.");
    parameters.rawBodyTaken = true;
    return parameters.body.bytes;
  }

  /** Sets the HTTP code, in place of the target's or the status's own. */
  setHttpStatus(code: number): void {
    this.#state.response.setStatus(code);
  }

  /** Sets a response header. What a header cannot hold is percent-encoded. */
  setHeader(name: string, value: string | number): void {
    this.#state.response.setHeader(name, String(value));
  }

  /** Sets a cookie: HttpOnly, SameSite=Lax and Secure on HTTPS, unless the options say otherwise. */
  setCookie(name: string, value: string, options?: CookieOptions): void {
    this.#state.setCookie(name, value, options);
  }

  /** The visitor's session. Changes are saved before the response leaves. */
  getSession(): Promise<Session> {
    return this.#state.session.open();
  }

  /** The instance that `addService` registered for this class. */
  getService<T>(service: ServiceClass<T>): T {
    return serviceIn(this.#state.app.services, service);
  }

  /** The URL of a command, or of a path such as `"/site.css"`. */
  url(target: CommandName, params?: UrlParams, options?: UrlOptions): string {
    return this.#state.app.urls.build(this.#state, target, params, options);
  }

  /**
   * The text of a view, for mail and the like. It sees `data`, `url` and `language`, and no saved
   * variable. If its name ends in `.txt`, `<%= %>` does not escape.
   */
  async render(
    view: string,
    data: object = {},
    options: { language?: string | undefined } = {},
  ): Promise<string> {
    return this.#state.app.render(this.#state, view, data, options.language);
  }

  /** The app's logger. Each entry gets this request's id. */
  get log(): Logger {
    return this.#state.log;
  }

  /** Aborts when the client leaves or the deadline passes. */
  get signal(): AbortSignal {
    return this.#state.deadline.signal;
  }

  /** Filters see every request, so one that looks for a parameter must not refuse a raw body. */
  #checkBody(): void {
    if (this.#state.trail.phase === "running") this.#state.parameters.checkBodyIsReadable();
  }
}
