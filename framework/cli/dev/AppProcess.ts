import { fork, type ChildProcess } from "node:child_process";
import type { Socket } from "node:net";
import { messageOf } from "../../errors";

/** What the watcher needs to know of a running app. Files and folders are absolute. */
export interface Layout {
  readonly basePath: string;
  readonly publicDir: string;
  readonly routesFile: string;
}

/** What the app's process tells its parent. */
export interface Report {
  readonly ready?: Layout;
  readonly failure?: string;
}

/** How long running requests and `onClose` callbacks may hold up a restart. */
const graceMs = 1000;

/** One life of the app. It is started ahead of need, so that a restart only has to load the app. */
export class AppProcess {
  readonly #child: ChildProcess = fork(require.resolve("./child"));
  /** Resolves to the reason once the process has ended. */
  readonly ended: Promise<string>;

  constructor() {
    let failure: string | undefined;
    this.#child.on("message", (report: Report | null) => (failure ??= report?.failure));
    this.ended = new Promise((resolve) => {
      this.#child.on("error", (error) => this.#child.pid ?? resolve(messageOf(error)));
      this.#child.on("exit", (code, signal) => {
        // The last message may still be in the channel.
        setImmediate(() => resolve(failure ?? `The app ended with ${signal ?? `code ${code}`}.`));
      });
    });
  }

  /** Loads the app. Resolves when it is ready to answer, and never if it fails. */
  run(): Promise<Layout> {
    this.#child.send("run");
    return new Promise((resolve) => {
      this.#child.on("message", (report: Report | null) => report?.ready && resolve(report.ready));
    });
  }

  /** Hands over a connection from which nothing has been read. */
  take(socket: Socket): void {
    this.#child.send("connection", socket, (error) => error && socket.destroy());
  }

  /** Lets the app close its services, but does not wait long. */
  async stop(): Promise<void> {
    if (this.#child.connected) this.#child.disconnect();
    const timer = setTimeout(() => this.#child.kill("SIGKILL"), graceMs);
    await this.ended;
    clearTimeout(timer);
  }

  /** Ends a process that has not run the app. */
  discard(): void {
    this.#child.kill("SIGKILL");
  }
}
