import { randomBytes } from "node:crypto";
import { text } from "node:stream/consumers";
import type { ApplicationResources } from "../controller/ApplicationResources";
import { Controller } from "../controller/Controller";
import type { ScriptResult } from "../controller/runScript";
import type { ControllerOptions } from "../controller/wire";
import { serializeCookie, type CookieOptions } from "../http/cookies";
import { fromWebRequest, toWebResponse } from "../http/fetchAdapter";
import { internal } from "../internal";
import { serviceIn, type ServiceClass } from "../request/serviceIn";
import type { CommandName } from "../routing/CommandName";
import { secretsOf } from "../session/Sessions";
import type { Entry } from "./Control";
import { CookieJar } from "./CookieJar";
import { encodeForm, type EncodedBody } from "./encodeForm";
import type { FieldValues } from "./fillIn";
import { pageOf, type Page, type Visit, type VisitOptions } from "./Page";
import { testError } from "./testError";

/** How to send a body. */
export interface PostOptions extends VisitOptions {
  /** Default: `"POST"`. */
  method?: string | undefined;
}

/** A browser without a socket. It keeps cookies and follows redirects. */
export interface TestClient {
  /** Opens a path, such as `"/tasks?page=2"`. */
  get(path: string, options?: VisitOptions): Promise<Page>;
  /** Sends just these fields, as multipart if one is a `File`. Text is sent as it is. */
  post(path: string, fields?: FieldValues | string, options?: PostOptions): Promise<Page>;
  /** Runs a script, as `controller.run` does. */
  run(script: CommandName, params?: object): Promise<ScriptResult>;
  /** The instance that the app registered for this class. */
  getService<T>(service: ServiceClass<T>): T;
  /** Replaces the visitor's session with a new one of these values, as a sign-in would. */
  setSession(values: Readonly<Record<string, unknown>>): Promise<void>;
  /** Closes the app. */
  close(): Promise<void>;
}

const site = new URL("http://localhost");
/** As many as browsers follow. */
const maxRedirects = 20;

/** Starts an app for a test. The options are those of `Controller.create`. */
export async function createTestClient(
  resources: ApplicationResources,
  options: ControllerOptions = {},
): Promise<TestClient> {
  const session = { ...options.settings?.session };
  // Otherwise the first session would write data/secret.
  if (secretsOf(session).length === 0) session.secret = randomBytes(32).toString("hex");
  const settings = { ...options.settings, session };
  const controller = await Controller.create(resources, { ...options, settings });
  const cookies = new CookieJar();
  const { sessions, services, basePath } = controller[internal].app;
  let closed = false;
  /** The next request waits for this, in case the spec has not. */
  let settingSession: Promise<void> | undefined;

  async function send(visit: Visit): Promise<Page> {
    const { method, url, body } = visit;
    const headers = headersFor(visit, cookies);
    const request = fromWebRequest(new Request(url, { method, headers, body: body?.content }));
    const socket = { ...request.socket, remoteAddress: "127.0.0.1" };
    let seen: Pick<Page, "view" | "commands" | "vars"> | undefined;
    let thrown: unknown;
    const answer = await controller[internal].receive({ ...request, socket }, (helper, draft) => {
      seen = { view: draft.view, commands: helper.getCommandStack(), vars: helper.getVars() };
      thrown = draft.thrown;
    });
    const response = toWebResponse(answer!);
    for (const cookie of response.headers.getSetCookie()) cookies.keep(cookie, url);
    const content = response.body ? await text(response.body) : "";
    const { status } = response;
    return pageOf({ ...seen!, status, headers: response.headers, text: content }, url, go, thrown);
  }

  async function go(first: Visit): Promise<Page> {
    if (closed) throw testError("The test client is closed.");
    if (!isOwn(first.url)) throw testError(`${first.url.href} is outside the app.`);
    await settingSession;
    for (let visit = first, redirects = 0; redirects <= maxRedirects; redirects++) {
      const page = await send(visit);
      const next = first.follow === false ? undefined : redirected(visit, page);
      if (!next) return page;
      visit = next;
    }
    throw testError(`${first.url.pathname} redirects more than ${maxRedirects} times.`);
  }

  async function setSession(values: object): Promise<void> {
    const jar = {
      http: { headers: {} },
      getCookie: () => undefined,
      setCookie: (name: string, value: string, { maxAge }: CookieOptions = {}) =>
        cookies.keep(serializeCookie(name, value, { maxAge, path: basePath || "/" }), site),
    };
    const session = await sessions.open(jar, () => {});
    for (const [key, value] of Object.entries(values)) session.set(key, value);
    sessions.forget(jar);
    await sessions.save(jar, session);
  }

  return {
    run: (script, params) => controller.run(script, params),
    getService: (service) => serviceIn(services, service),
    setSession: (values) => (settingSession = setSession(values)),
    get: async (path, options) => go({ ...options, method: "GET", url: urlOf(path) }),
    async post(path, fields = {}, options) {
      const method = options?.method?.toUpperCase() ?? "POST";
      return go({ ...options, method, url: urlOf(path), body: bodyOf(fields), from: site });
    },
    close() {
      closed = true;
      // A test of a deadline may leave a command that never ends.
      controller[internal].running.giveUpLate();
      return controller.close();
    },
  };
}

function urlOf(path: string): URL {
  return new URL(path.startsWith("/") ? site.origin + path : path, site);
}

function isOwn(url: URL): boolean {
  return url.host === site.host && /^https?:$/.test(url.protocol);
}

function bodyOf(fields: FieldValues | string): EncodedBody {
  if (typeof fields === "string") return { ...encodeForm([]), content: new Blob([fields]) };
  const entries = Object.entries(fields).flatMap(([name, values]) =>
    [values ?? []].flat().flatMap((value): Entry[] => {
      if (typeof value === "boolean") return value ? [[name, "on"]] : [];
      if (typeof value !== "object") return [[name, String(value)]];
      if (typeof value.arrayBuffer === "function") return [[name, value]];
      throw testError(`"${name}" is an object. Name its parts as a form does: "${name}[key]".`);
    }),
  );
  const hasFile = entries.some(([, value]) => typeof value !== "string");
  return encodeForm(entries, hasFile ? "multipart/form-data" : "");
}

function headersFor({ method, url, body, from, headers: own }: Visit, cookies: CookieJar): Headers {
  const given = new Headers(own);
  const origin = given.get("origin") ?? url.origin;
  const cookie = [given.get("cookie"), cookies.headerFor(url)].filter(Boolean).join("; ");
  const usual = {
    accept: "text/html,*/*;q=0.8",
    "content-type": body?.type,
    "content-length": body && String(body.content.size),
    origin: method === "GET" ? undefined : origin,
    referer: from?.href.replace(/#.*/, ""),
    "sec-fetch-dest": "document",
    "sec-fetch-mode": "navigate",
    "sec-fetch-site": origin !== url.origin ? "cross-site" : from ? "same-origin" : "none",
  };
  for (const [name, value] of Object.entries(usual)) {
    if (value !== undefined && !given.has(name)) given.set(name, value);
  }
  if (cookie) given.set("cookie", cookie);
  return given;
}

/** The request that a browser makes next. A redirect that leaves the app is the test's to see. */
function redirected(visit: Visit, { status, headers }: Page): Visit | undefined {
  const location = headers.get("location");
  if (location === null || ![301, 302, 303, 307, 308].includes(status)) return undefined;
  const url = new URL(location, visit.url);
  if (!isOwn(url)) return undefined;
  if (status > 303 || (status < 303 && visit.method !== "POST")) return { ...visit, url };
  const kept = Object.entries(visit.headers ?? {}).filter(([name]) => !/^content-/i.test(name));
  return { ...visit, url, method: "GET", body: undefined, headers: Object.fromEntries(kept) };
}
