import { fork, type ChildProcess } from "node:child_process";
import { existsSync } from "node:fs";
import { basename, relative } from "node:path";
import { messageOf } from "../../errors";
import type { Question } from "../../lsp/answer";
import type { Order, Reply, Report } from "./messages";

/** How long one module of the app may take to load, with all that it imports. */
const loadLimitMs = 20_000;

/** A process has read these once and for all. */
const settings = /^(\.env|package(-lock)?\.json|[jt]sconfig(\..+)?\.json)$/;

interface Pending {
  readonly order: Order;
  resolve(result: unknown): void;
  reject(error: Error): void;
}

/**
 * Keeps the checker in a process of its own, because it runs the app's code, which may print, exit
 * or never return. A process that has ended is replaced after the next change.
 */
export class CheckerProcess {
  #child: ChildProcess | undefined;
  readonly #unsaved = new Map<string, string>();
  readonly #pending = new Map<number, Pending>();
  #lastId = 0;
  #watchdog: NodeJS.Timeout | undefined;
  /** Why the last process ended, for as long as a new one would end alike. */
  #failure: string | undefined;
  #hasChangedSinceRunning = false;

  /** `onStart` hears of each new process. */
  constructor(
    private readonly root: string,
    private readonly onStart?: (pid: number) => void,
  ) {
    process.on("exit", () => this.stop());
  }

  /** Takes an editor's text of a file. Without a text, the file on disk counts again. */
  edit(file: string, text?: string): void {
    if (text === undefined) this.#unsaved.delete(file);
    else this.#unsaved.set(file, text);
    this.#tell({ kind: "edit", file, text });
  }

  /** Hears that files were written, made or removed. */
  hearOfDisk(files: readonly string[]): void {
    this.#tell({ kind: "disk", files });
    if (this.#child && files.some((file) => this.#needsNewProcess(file))) this.#restart();
  }

  ask(question: "report"): Promise<Report>;
  ask(question: Question): Promise<unknown>;
  ask(question: Question | "report"): Promise<unknown> {
    if (this.#failure !== undefined) return Promise.reject(new Error(this.#failure));
    return new Promise((resolve, reject) => {
      const order = { kind: "ask", id: ++this.#lastId, question } as const;
      this.#pending.set(order.id, { order, resolve, reject });
      if (this.#child) this.#child.send(order);
      else this.#restart();
    });
  }

  stop(): void {
    clearTimeout(this.#watchdog);
    this.#child?.kill("SIGKILL");
    this.#child = undefined;
  }

  #needsNewProcess(file: string): boolean {
    const name = basename(file);
    const isAppGone = name.startsWith("app.") && !existsSync(file);
    return relative(this.root, file) === name && (settings.test(name) || isAppGone);
  }

  #tell(order: Order): void {
    this.#failure = undefined;
    this.#hasChangedSinceRunning = true;
    this.#child?.send(order);
  }

  #restart(): void {
    this.stop();
    this.#hasChangedSinceRunning = false;
    // Standard output may carry a protocol, so all that the app prints goes to standard error.
    const child = fork(require.resolve("./child"), { cwd: this.root, stdio: [null, 2, 2, "ipc"] });
    this.#child = child;
    child.stdin?.end();
    if (child.pid) this.onStart?.(child.pid);
    const ifCurrent = (action: () => void): void => void (this.#child === child && action());
    child.on("message", (reply: Reply | null) => ifCurrent(() => this.#hear(reply)));
    // An order that cannot be sent is followed by "close".
    child.on("error", (error) => ifCurrent(() => child.pid ?? this.#fail(messageOf(error))));
    child.on("close", (code, signal) => {
      const how = signal ?? `code ${code}`;
      ifCurrent(() => this.#fail(`The process that loads and checks the app ended with ${how}.`));
    });
    for (const [file, text] of this.#unsaved) child.send({ kind: "edit", file, text });
    for (const { order } of this.#pending.values()) child.send(order);
  }

  /** The app may send messages of its own, as one that is written for a process manager does. */
  #hear(reply: Reply | null): void {
    if (reply?.kind === "spent") this.#restart();
    else if (reply?.kind === "failure") this.#fail(reply.message);
    else if (reply?.kind === "running") this.#watch(reply.file);
    else if (reply?.kind === "answer" || reply?.kind === "error") {
      const pending = this.#pending.get(reply.id);
      this.#pending.delete(reply.id);
      if (reply.kind === "answer") pending?.resolve(reply.result);
      else pending?.reject(new Error(reply.message));
    }
  }

  #watch(file: string | undefined): void {
    clearTimeout(this.#watchdog);
    if (file === undefined) return;
    const reason = `${relative(this.root, file)} did not finish loading within ${loadLimitMs / 1000} s. Move what waits to open().`;
    this.#watchdog = setTimeout(() => this.#fail(reason), loadLimitMs);
  }

  #fail(reason: string): void {
    // The cause may have been mended meanwhile, and only a new process can tell.
    if (this.#hasChangedSinceRunning && this.#pending.size > 0) return this.#restart();
    this.stop();
    this.#failure = reason;
    for (const { reject } of this.#pending.values()) reject(new Error(reason));
    this.#pending.clear();
  }
}
