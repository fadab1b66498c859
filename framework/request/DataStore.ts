import { QframeError } from "../errors";

/** How many apps of this process are starting, and how many are serving. */
export const apps = { starting: 0, serving: 0 };

let shared: DataStore | undefined;

/** Named values and a message. */
export class DataStore {
  readonly #variables = new Map<string, unknown>();
  #message = "";

  /** The process-wide store, for settings. It is read-only while an app serves; views never see it. */
  static getInstance(): DataStore {
    return (shared ??= new DataStore());
  }

  /** Keeps a value under a name. */
  setVar(name: string, value: unknown): void {
    this.#checkWritable();
    this.#variables.set(name, value);
  }

  /** The value kept under a name, if any. */
  getVar<T = unknown>(name: string): T | undefined {
    return this.#variables.get(name) as T | undefined;
  }

  /** A copy of all values, by name. */
  getVars(): Record<string, unknown> {
    return Object.fromEntries(this.#variables);
  }

  /** Replaces the message. */
  setMessage(message: string): void {
    this.#checkWritable();
    this.#message = String(message ?? "");
  }

  /** The message, or empty text. */
  getMessage(): string {
    return this.#message;
  }

  #checkWritable(): void {
    if (this !== shared || apps.serving === 0 || apps.starting > 0) return;
    throw new QframeError(
      "QF_FROZEN",
      "DataStore.getInstance() is shared by all visitors, so it is read-only once the app has " +
        "started. Write to it in init() or open(), and use request.saveVar() during a request.",
    );
  }
}
