import { CMD_FORBIDDEN, CMD_NOT_FOUND, type Status } from "./Status";

/** A command's name and the status that it ended with. */
export type CommandResult = readonly [name: string, status: Status];

/** The commands of one request: those that are running, and those that have finished. */
export class Trail {
  readonly finished: CommandResult[] = [];
  /** The instance that the request asked for. */
  primary: object | undefined;
  /** Where the primary command is. Once it is done, nothing can take its place as the last. */
  phase: "before" | "running" | "done" = "before";
  running = 0;
  /** The status with which a guard refused, at any depth. */
  guardStatus: Status | undefined;

  /** Whether the code that is running now is the primary command's own. */
  get inPrimary(): boolean {
    return this.phase === "running" && this.running === 1;
  }

  /** Whether the primary command ended in a refusal. */
  get refused(): boolean {
    const status = this.finished.at(-1)?.[1];
    return this.guardStatus !== undefined || status === CMD_FORBIDDEN || status === CMD_NOT_FOUND;
  }

  record(name: string, status: Status): void {
    if (this.phase !== "done") this.finished.push([name, status]);
  }
}
