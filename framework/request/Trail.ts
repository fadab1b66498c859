import { AsyncLocalStorage } from "node:async_hooks";
import { CMD_FORBIDDEN, CMD_NOT_FOUND, type Status } from "../rules/Status";

/** A command's name and the status that it ended with. */
export type CommandResult = readonly [name: string, status: Status];

/** Holds a request's trail inside the commands that it follows. */
const inside = new AsyncLocalStorage<Trail>();
/** How many commands are being followed, over all requests. */
let followed = 0;

/** The commands of one request: those that are running, and those that have finished. */
export class Trail {
  readonly finished: CommandResult[] = [];
  /** The name of the primary command, once it is known. */
  command = "";
  /** The instance that the request asked for. */
  primary: object | undefined;
  /** Where the primary command is. Once it is done, nothing can take its place as the last. */
  phase: "before" | "running" | "done" = "before";
  running = 0;
  /** The status with which a guard refused, at any depth. */
  guardStatus: Status | undefined;
  #follows = false;
  #filtered = false;

  /** Whether the code that is running now is the primary command's own. */
  get inPrimary(): boolean {
    if (this.phase !== "running") return false;
    return this.running === 1 || (this.#follows && inside.getStore() !== this);
  }

  /** Whether the primary command ended in a refusal. */
  get refused(): boolean {
    const status = this.finished.at(-1)?.[1];
    return this.guardStatus !== undefined || status === CMD_FORBIDDEN || status === CMD_NOT_FOUND;
  }

  /**
   * Starts another command so that its code can be told from the primary one's, which may go on
   * beside it. Before Node 24 that slows every promise of the process, for as long as it runs.
   */
  async follow(start: () => Promise<Status>): Promise<Status> {
    this.#follows = true;
    followed++;
    try {
      return await inside.run(this, start);
    } finally {
      if (--followed === 0) inside.disable();
    }
  }

  /** Whether the filters are still to run. From now on they are not. */
  startFilters(): boolean {
    return !this.#filtered && (this.#filtered = true);
  }

  record(name: string, status: Status): void {
    if (this.phase !== "done") this.finished.push([name, status]);
  }
}
