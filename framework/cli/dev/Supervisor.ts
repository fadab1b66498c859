import type { Socket } from "node:net";
import { AppProcess, type Layout } from "./AppProcess";
import { FailurePage } from "./FailurePage";

interface Listener {
  ready(layout: Layout, tookMs: number): void;
  failed(reason: string): void;
}

/** A failure may have its cause outside the files, such as a database that was not up yet. */
const retryMs = 2000;

/** Keeps one process running the app. Connections wait while it restarts, and none is refused. */
export class Supervisor {
  readonly #listener: Listener;
  readonly #waiting: Socket[] = [];
  #spare: AppProcess | undefined;
  #current: AppProcess | undefined;
  #stopping: Promise<unknown> = Promise.resolve();
  #ready = false;
  #failure: { page: FailurePage; time: number } | undefined;
  #lastReason: string | undefined;
  /** Counts the restarts, so that a launch can tell that a later one has replaced it. */
  #generation = 0;

  constructor(listener: Listener) {
    this.#listener = listener;
  }

  get ready(): boolean {
    return this.#ready;
  }

  accept(socket: Socket): void {
    // A visitor may leave while the connection waits.
    socket.on("error", () => {});
    if (this.#failure && Date.now() - this.#failure.time > retryMs) void this.#launch();
    if (this.#ready) this.#current!.take(socket);
    else if (this.#failure) this.#failure.page.take(socket);
    else this.#waiting.push(socket);
  }

  /** With `afresh`, the waiting process is replaced too: it has read the project's configuration. */
  restart(afresh = false): void {
    if (afresh) this.#discardSpare();
    this.#lastReason = undefined;
    void this.#launch();
  }

  async stop(): Promise<void> {
    this.#discardSpare();
    await this.#retire();
  }

  async #launch(): Promise<void> {
    const began = Date.now();
    const retired = this.#retire();
    const generation = this.#generation;
    // The old process may hold a port or a lock that the new one needs.
    await retired;
    if (generation !== this.#generation) return;
    const app = (this.#current = this.#spare ?? new AppProcess());
    this.#spare = undefined;

    void app.run().then((layout) => {
      if (generation !== this.#generation) return;
      this.#ready = true;
      this.#lastReason = undefined;
      this.#listener.ready(layout, Date.now() - began);
      this.#settle();
    });
    const reason = await app.ended;
    if (generation !== this.#generation) return;
    this.#ready = false;
    this.#failure = { page: new FailurePage(reason), time: Date.now() };
    if (reason !== this.#lastReason) this.#listener.failed(reason);
    this.#lastReason = reason;
    this.#settle();
  }

  #retire(): Promise<unknown> {
    this.#generation++;
    this.#ready = false;
    this.#failure?.page.close();
    this.#failure = undefined;
    this.#stopping = Promise.all([this.#stopping, this.#current?.stop()]);
    this.#current = undefined;
    return this.#stopping;
  }

  #settle(): void {
    for (const socket of this.#waiting.splice(0)) this.accept(socket);
    this.#spare ??= new AppProcess();
  }

  #discardSpare(): void {
    this.#spare?.discard();
    this.#spare = undefined;
  }
}
