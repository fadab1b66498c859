import { resolve } from "node:path";
import { headerOf, type HttpRequest } from "../http/messages";
import type { CookieOptions } from "../http/cookies";
import { whenReady, type Eventually } from "../whenReady";
import type { Sealer } from "./Sealer";
import { OpenSession, type SessionOptions, type SessionRecord, type SessionShelf } from "./Session";

/** The part of a request that sessions and messages use. */
export interface CookieJar {
  readonly http: Pick<HttpRequest, "headers">;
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
  #loadedSealer: Sealer | Promise<Sealer> | undefined;
  #loadedShelf: SessionShelf | undefined;

  constructor(options: SessionOptions) {
    this.#options = options;
    this.#name = options.cookieName ?? "qframe";
    this.#messageName = `${this.#name}.message`;
    this.#maxAgeMs = Math.min(options.maxAgeMs ?? 14 * dayMs, maxCookieLifeMs);
    this.#secrets = secretsOf(options);
  }

  open(jar: CookieJar, onNewIdentity: () => void): Eventually<OpenSession> {
    const token = jar.getCookie(this.#name);
    const shelf = this.#shelf;
    return whenReady(
      token ? shelf.read(token) : undefined,
      (record) => new OpenSession(shelf, token, record, onNewIdentity),
    );
  }

  async save(jar: CookieJar, session: OpenSession): Promise<void> {
    const token = await session.save();
    if (token !== undefined) this.#setCookie(jar, this.#name, token, this.#maxAgeMs);
    if (session.hasEnded) this.#dropKeptPages(jar);
  }

  /** Whether a session has changed, or is due to be renewed. Most that a page reads are neither. */
  needsSaving(session: OpenSession): boolean {
    return session.needsSaving(this.#maxAgeMs);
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
    const content = sealed && (await (await this.#sealer).open("message", sealed));
    const [text = "", kind = ""] = [content].flat() as (string | undefined)[];
    return { text, kind };
  }

  /** The cookie holds the text alone, or a list of text and kind. */
  async carryMessage(jar: CookieJar, message: Message): Promise<void> {
    const text = shorten(message.text, maxMessageBytes);
    const content = message.kind ? [text, shorten(message.kind, maxKindBytes)] : text;
    const sealed = (await this.#sealer).seal("message", content, messageLifeMs);
    this.#setCookie(jar, this.#messageName, sealed, messageLifeMs);
  }

  dropMessage(jar: CookieJar): void {
    this.#setCookie(jar, this.#messageName, "", 0);
  }

  /**
   * Chromium drops a `no-store` page from its back/forward cache once it has counted a change of a
   * cookie. That count can start below zero, by the number of cookies that the redirect to the page
   * set. So a cookie is set and deleted again until the count outweighs any usual sign-in.
   * `Clear-Site-Data` would do it too, but holds the browser up for seconds.
   */
  #dropKeptPages(jar: CookieJar): void {
    if (!jar.http.headers["user-agent"]?.includes("Chrome/")) return;
    for (let n = 0; n < 3; n++) {
      this.#setCookie(jar, `${this.#name}.ended`, "1", 1000);
      this.#setCookie(jar, `${this.#name}.ended`, "", 0);
    }
  }

  #setCookie(jar: CookieJar, name: string, value: string, lifeMs: number): void {
    const maxAge = value === "" ? 0 : Math.ceil(lifeMs / 1000);
    jar.setCookie(name, value, { maxAge, secure: this.#options.secure });
  }

  /** A promise only while the secret is being read from its file. */
  get #sealer(): Sealer | Promise<Sealer> {
    if (this.#loadedSealer) return this.#loadedSealer;
    const { Sealer } = require("./Sealer") as typeof import("./Sealer");
    if (this.#secrets.length > 0) return (this.#loadedSealer = new Sealer(this.#secrets));
    const { secretFromFile } = require("./secretFromFile") as typeof import("./secretFromFile");
    return (this.#loadedSealer = secretFromFile(this.#secretFile, minSecretLength).then(
      (secret) => (this.#loadedSealer = new Sealer([secret])),
      (error) => {
        this.#loadedSealer = undefined;
        throw error;
      },
    ));
  }

  get #shelf(): SessionShelf {
    const { store } = this.#options;
    const load = (): typeof import("./storeShelf") => require("./storeShelf");
    return (this.#loadedShelf ??= store
      ? load().storeShelf(store, this.#maxAgeMs)
      : {
          read: (token) =>
            whenReady(
              this.#sealer,
              (sealer) => sealer.open("session", token) as Eventually<SessionRecord | undefined>,
            ),
          write: async (_, record) => (await this.#sealer).seal("session", record, this.#maxAgeMs),
          // Nothing can revoke a sealed cookie.
          remove: () => Promise.resolve(),
        });
  }
}

function shorten(message: string, maxBytes: number): string {
  let text = "";
  let bytes = 0;
  for (const character of message) {
    // JSON may escape the character, and its two quotes do not count.
    bytes += Buffer.byteLength(JSON.stringify(character)) - 2;
    if (bytes > maxBytes) return `${text}…`;
    text += character;
  }
  return text;
}
