import type { Eventually } from "../whenReady";

/** What is kept about one visitor between requests. Values are stored as JSON. */
export interface Session {
  /** The value kept under a key, if any. */
  get<T = unknown>(key: string): T | undefined;
  /** Keeps a value under a key. */
  set(key: string, value: unknown): void;
  /** Forgets a key. */
  delete(key: string): void;
  /** Keeps the values under a new identity. Call it when a visitor signs in. */
  regenerate(): Promise<void>;
  /** Forgets everything, and revokes the session if there is a store. */
  destroy(): Promise<void>;
}

/** What qframe needs of an `express-session` store. */
export interface SessionStore {
  /** Reads a session, or gives nothing. */
  get(id: string, callback: (error: unknown, session?: unknown) => void): unknown;
  /** Writes a session. */
  set(id: string, session: unknown, callback: (error?: unknown) => void): unknown;
  /** Removes a session. */
  destroy(id: string, callback: (error?: unknown) => void): unknown;
}

/** The `session` setting. */
export interface SessionOptions {
  /** Where sessions are kept. Default: in a sealed cookie. */
  store?: SessionStore | undefined;
  /** How long an unused session lasts. Default: 14 days. At most 400. */
  maxAgeMs?: number | undefined;
  /** Default: `"qframe"`. The message's cookie has this name and `.message`. */
  cookieName?: string | undefined;
  /** Whether the cookies are for HTTPS only. Default: if the request came by HTTPS. */
  secure?: boolean | undefined;
  /** Replaces `QFRAME_SECRET`. */
  secret?: string | undefined;
}

/** The stored form of a session, in a cookie and in a store. */
export interface SessionRecord {
  readonly data: Record<string, unknown>;
  /** When it was written, in milliseconds since 1970. */
  readonly at: number;
}

/** Where sessions are kept. A token is the value of the visitor's cookie. */
export interface SessionShelf {
  /** The record is the caller's own, to change. */
  read(token: string): Eventually<SessionRecord | undefined>;
  /**
   * Resolves to the token from now on, or to nothing if that session has ended meanwhile. Without a
   * token it makes a new identity.
   */
  write(token: string | undefined, record: SessionRecord): Promise<string | undefined>;
  remove(token: string): Promise<void>;
}

/** The session of one request. */
export class OpenSession implements Session {
  readonly #values = new Map<string, unknown>();
  readonly #shelf: SessionShelf;
  /** The values as they were read, from the moment that they could change. Most pages only read. */
  #before: string | undefined;
  readonly #writtenAt: number | undefined;
  readonly #onNewIdentity: () => void;
  #token: string | undefined;
  #retired: string | undefined;
  #hasEnded = false;

  constructor(
    shelf: SessionShelf,
    token: string | undefined,
    record: SessionRecord | undefined,
    onNewIdentity: () => void,
  ) {
    this.#onNewIdentity = onNewIdentity;
    this.#shelf = shelf;
    for (const key in record?.data) this.#values.set(key, record.data[key]);
    this.#writtenAt = record?.at;
    // A token that the shelf does not know is never adopted: somebody else may have chosen it.
    this.#token = record && token;
  }

  /** Whether the visitor came with a session, which has been destroyed. */
  get hasEnded(): boolean {
    return this.#hasEnded;
  }

  get<T = unknown>(key: string): T | undefined {
    const value = this.#values.get(key);
    // The caller may change an object in place.
    if (typeof value === "object") this.#expectChange();
    return value as T | undefined;
  }

  set(key: string, value: unknown): void {
    this.#expectChange();
    this.#values.set(key, value);
  }

  delete(key: string): void {
    this.#expectChange();
    this.#values.delete(key);
  }

  async regenerate(): Promise<void> {
    this.#retired ??= this.#token;
    this.#token = undefined;
    this.#onNewIdentity();
  }

  async destroy(): Promise<void> {
    this.#expectChange();
    this.#values.clear();
    this.#hasEnded = this.#writtenAt !== undefined;
    await this.regenerate();
    await this.#removeRetired();
  }

  needsSaving(maxAgeMs: number): boolean {
    if (this.#before !== undefined && this.#toJson() !== this.#before) return true;
    if (this.#writtenAt === undefined) return false;
    // A session in use is renewed, but not on every request.
    return this.#token === undefined || Date.now() - this.#writtenAt >= maxAgeMs / 10;
  }

  /** Resolves to the cookie's new value, which is empty to delete it, or to nothing if it stays. */
  async save(): Promise<string | undefined> {
    const json = this.#toJson();
    if (json === "{}") {
      await this.destroy();
      return this.#writtenAt === undefined ? undefined : "";
    }
    const record = { data: JSON.parse(json) as SessionRecord["data"], at: Date.now() };
    const token = await this.#shelf.write(this.#token, record);
    await this.#removeRetired();
    return token;
  }

  #expectChange(): void {
    this.#before ??= this.#toJson();
  }

  #toJson(): string {
    return JSON.stringify(Object.fromEntries(this.#values));
  }

  async #removeRetired(): Promise<void> {
    if (this.#retired !== undefined) await this.#shelf.remove(this.#retired);
    this.#retired = undefined;
  }
}
