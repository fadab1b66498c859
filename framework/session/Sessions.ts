import { resolve } from "node:path";
import { headerOf, type HttpRequest } from "../http/messages";
import type { CookieOptions } from "../http/cookies";
import type { Sealer } from "./Sealer";
import { OpenSession, type SessionOptions, type SessionRecord, type SessionShelf } from "./Session";

/** The part of a request that sessions and messages use. */
export interface CookieJar {
  getCookie(name: string): string | undefined;
  setCookie(name: string, value: string, options?: CookieOptions): void;
}

/** What views get as `message` and `messageKind`. */
export interface Message {
  readonly text: string;
  readonly kind: string;
}

export const noMessage: Message = { text: "", kind: "" };

export const minSecretLength = 32;
const dayMs = 24 * 3_600_000;
/** Browsers keep no cookie longer. */
const maxCookieLifeMs = 400 * dayMs;
/** A message is for the page that follows at once. It must not greet the visitor tomorrow. */
const messageLifeMs = 5 * 60_000;
/** Sealed, this much JSON stays well within a cookie. */
const maxMessageBytes = 2000;
const maxKindBytes = 200;

/** The secrets in force, newest first. */
export function secretsOf(options: SessionOptions): string[] {
  const list = options.secret ?? process.env.QFRAME_SECRET ?? "";
  return list.split(",").flatMap((secret) => secret.trim() || []);
}

/** Carries an app's sessions, and the messages that outlive a redirect, from request to request. */
export class Sessions {
  readonly #options: SessionOptions;
  readonly #name: string;
  readonly #messageName: string;
  readonly #maxAgeMs: number;
  readonly #secrets: string[];
  /** Not in the app's root, which a build replaces. */
  readonly #secretFile = resolve("data", "secret");
  #loadedSealer: Sealer | undefined;
  #loadedShelf: SessionShelf | undefined;

  constructor(options: SessionOptions) {
    this.#options = options;
    this.#name = options.cookieName ?? "qframe";
    this.#messageName = `${this.#name}.message`;
    this.#maxAgeMs = Math.min(options.maxAgeMs ?? 14 * dayMs, maxCookieLifeMs);
    this.#secrets = secretsOf(options);
  }

  async open(jar: CookieJar, onNewIdentity: () => void): Promise<OpenSession> {
    const token = jar.getCookie(this.#name);
    const record = token ? await this.#shelf.read(token) : undefined;
    return new OpenSession(this.#shelf, token, record, onNewIdentity);
  }

  async save(jar: CookieJar, session: OpenSession): Promise<void> {
    const token = await session.save(this.#maxAgeMs);
    if (token !== undefined) this.#setCookie(jar, this.#name, token, this.#maxAgeMs);
  }

  /** Deletes the session's cookie. */
  forget(jar: CookieJar): void {
    this.#setCookie(jar, this.#name, "", 0);
  }

  /** Whether this request is for a page that has a message to show. An image must not use it up. */
  hasMessage(request: HttpRequest): boolean {
    return (
      request.method === "GET" &&
      headerOf(request, "cookie")?.includes(this.#messageName) === true &&
      /^(document|i?frame|empty)$/.test(headerOf(request, "sec-fetch-dest") ?? "document")
    );
  }

  async readMessage(jar: CookieJar): Promise<Message> {
    const sealed = jar.getCookie(this.#messageName);
    const content = sealed && (await this.#sealer.open("message", sealed));
    const [text = "", kind = ""] = [content].flat() as (string | undefined)[];
    return { text, kind };
  }

  /** The cookie holds the text alone, or a list of text and kind. */
  async carryMessage(jar: CookieJar, message: Message): Promise<void> {
    const text = shorten(message.text, maxMessageBytes);
    const content = message.kind ? [text, shorten(message.kind, maxKindBytes)] : text;
    const sealed = await this.#sealer.seal("message", content, messageLifeMs);
    this.#setCookie(jar, this.#messageName, sealed, messageLifeMs);
  }

  dropMessage(jar: CookieJar): void {
    this.#setCookie(jar, this.#messageName, "", 0);
  }

  #setCookie(jar: CookieJar, name: string, value: string, lifeMs: number): void {
    const maxAge = value === "" ? 0 : Math.ceil(lifeMs / 1000);
    jar.setCookie(name, value, { maxAge, secure: this.#options.secure });
  }

  get #sealer(): Sealer {
    const load = (): typeof import("./Sealer") => require("./Sealer");
    return (this.#loadedSealer ??= new (load().Sealer)(this.#secrets, this.#secretFile));
  }

  get #shelf(): SessionShelf {
    const { store } = this.#options;
    const load = (): typeof import("./storeShelf") => require("./storeShelf");
    return (this.#loadedShelf ??= store
      ? load().storeShelf(store, this.#maxAgeMs)
      : {
          read: (token) =>
            this.#sealer.open("session", token) as Promise<SessionRecord | undefined>,
          write: (_, record) => this.#sealer.seal("session", record, this.#maxAgeMs),
          // Nothing can revoke a sealed cookie.
          remove: () => Promise.resolve(),
        });
  }
}

function shorten(message: string, maxBytes: number): string {
  let text = "";
  let bytes = 0;
  for (const character of message) {
    // The sealer writes JSON inside JSON, which puts six bytes of quotes around the whole.
    bytes += Buffer.byteLength(JSON.stringify(JSON.stringify(character))) - 6;
    if (bytes > maxBytes) return `${text}…`;
    text += character;
  }
  return text;
}
