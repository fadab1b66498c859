import { whenReady } from "../whenReady";
import type { OpenSession } from "./Session";
import { noMessage, type CookieJar, type Message, type Sessions } from "./Sessions";

/** What one request knows of its visitor: the session, and the message for the next page. */
export class RequestSession {
  readonly #sessions: Sessions;
  readonly #jar: CookieJar;
  #opened: Promise<OpenSession> | undefined;
  #session: OpenSession | undefined;
  #remembered: Map<object, unknown> | undefined;
  #ownMessage = noMessage;
  #keptMessage = noMessage;
  /** The message from before a redirect, if the request came with its cookie. */
  #carriedMessage: Message | undefined;
  #messageTaken = false;
  #messageShown = false;

  constructor(sessions: Sessions, jar: CookieJar) {
    this.#sessions = sessions;
    this.#jar = jar;
  }

  /** The message from before a redirect, else this request's own. */
  get message(): Message {
    return this.#carriedMessage?.text ? this.#carriedMessage : this.#ownMessage;
  }

  get hasCarriedMessage(): boolean {
    return this.#carriedMessage !== undefined;
  }

  /** Whether the app's own code has asked for the message. */
  get messageWasTaken(): boolean {
    return this.#messageTaken;
  }

  takeMessage(): Message {
    this.#messageTaken = true;
    return this.message;
  }

  /** Whether the response may be meant for this visitor alone. */
  get isPersonal(): boolean {
    return this.#opened !== undefined || Boolean(this.#carriedMessage?.text);
  }

  open(): Promise<OpenSession> {
    return (this.#opened ??= this.#open());
  }

  /** What `make` gave for this key before, unless the session has been regenerated or destroyed since. */
  remember<T>(key: object, make: () => T): T {
    const remembered = (this.#remembered ??= new Map());
    if (!remembered.has(key)) remembered.set(key, make());
    return remembered.get(key) as T;
  }

  setMessage(text: string, kind?: string): void {
    this.#ownMessage = { text: String(text ?? ""), kind: String(kind ?? "") };
  }

  /** Marks the message so far as one that the page for a throw gets too. */
  keepMessage(): void {
    this.#keptMessage = this.#ownMessage;
  }

  /** Drops a message that was set since `keepMessage`. */
  rollBackMessage(): void {
    this.#ownMessage = this.#keptMessage;
  }

  async readCarriedMessage(): Promise<void> {
    this.#carriedMessage = await this.#sessions.readMessage(this.#jar);
  }

  /** Says that the response is the page which the message waited for. */
  markMessageShown(): void {
    this.#messageShown = true;
  }

  /** Saves the session, and carries the message over a redirect. Most requests have neither. */
  save(redirects: boolean): Promise<void> | undefined {
    const carries = redirects && this.#ownMessage.text !== "";
    const isUnchanged =
      !this.#opened || (this.#session && !this.#sessions.needsSaving(this.#session));
    return carries || !isUnchanged ? this.#save(carries) : undefined;
  }

  /** Deletes the cookie of a carried message that has been shown. */
  dropShownMessage(): void {
    if (this.#carriedMessage && this.#messageShown) this.#sessions.dropMessage(this.#jar);
  }

  async #open(): Promise<OpenSession> {
    const opening = this.#sessions.open(this.#jar, () => this.#remembered?.clear());
    return whenReady(opening, (session) => (this.#session = session));
  }

  async #save(carriesMessage: boolean): Promise<void> {
    // A command may have caught the failure to read the session, and answered without it.
    const session = await this.#opened?.catch(() => undefined);
    if (session && this.#sessions.needsSaving(session))
      await this.#sessions.save(this.#jar, session);
    if (!carriesMessage) return;
    await this.#sessions.carryMessage(this.#jar, this.#ownMessage);
    this.#messageShown = false;
  }
}
