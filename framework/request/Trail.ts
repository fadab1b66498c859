import { AsyncLocalStorage } from "node:async_hooks";
import { CMD_FORBIDDEN, CMD_NOT_FOUND, type Status } from "../rules/Status";

/** A command's name and the status that it ended with. */
export type CommandResult = readonly [name: string, status: Status];

/** Unwinds the code of a command whose status is settled already, by a refusal or by its form. */
export class Ending extends Error {}

/** Holds the first refusal: that of a request, or that of one provider's function. */
export class Refusal {
  #status: Status | undefined;

  get status(): Status | undefined {
    return this.#status;
  }

  record(status: Status | undefined): void {
    this.#status ??= status;
  }

  /** Returns the status, and forgets it. */
  take(): Status | undefined {
    const status = this.#status;
    this.#status = undefined;
    return status;
  }
}

/** Marks code that runs in a nested command or in a provider's function. Other code has no scope. */
interface Scope {
  readonly trail: Trail;
  readonly inOtherCommand: boolean;
  readonly refusal: Refusal;
}

const scopes = new AsyncLocalStorage<Scope>();
/** How many scopes are open, over all requests. */
let openScopes = 0;

/** The commands of one request: those that are running, and how the others have ended. */
export class Trail {
  readonly #finished: CommandResult[] = [];
  readonly #refusal = new Refusal();
  #command = "";
  #primary: object | undefined;
  #phase: "before" | "running" | "done" = "before";
  #running = 0;
  #filtered = false;
  #pastGuards = false;
  #formStatus: Status | undefined;

  /** In the order of finishing. Once the primary command is done, it stays the last. */
  get finished(): readonly CommandResult[] {
    return this.#finished;
  }

  /** The name of the primary command, once it is known. */
  get command(): string {
    return this.#command;
  }

  /** Where the primary command is. Its guards count as running. */
  get phase(): "before" | "running" | "done" {
    return this.#phase;
  }

  /** How many commands have started and not finished. */
  get running(): number {
    return this.#running;
  }

  /** Where the code that is running now records a refusal. */
  get refusal(): Refusal {
    return this.#scope?.refusal ?? this.#refusal;
  }

  /** The status with which a guard, a provider or a wrapper refused, at any depth. */
  get guardStatus(): Status | undefined {
    return this.refusal.status;
  }

  /** The status with which `requireForm` ended the primary command. */
  get formStatus(): Status | undefined {
    return this.#formStatus;
  }

  /** Whether the code that is running now is the primary command's own, or a guard of it. */
  get inPrimary(): boolean {
    return this.#phase === "running" && (this.#running === 1 || !this.#scope?.inOtherCommand);
  }

  /** Whether the code that is running now is the primary command's `doExecute`. */
  get inPrimaryBody(): boolean {
    return this.#pastGuards && this.inPrimary;
  }

  /** Whether the primary command ended in a refusal. */
  get refused(): boolean {
    const status = this.#finished.at(-1)?.[1];
    return this.guardStatus !== undefined || status === CMD_FORBIDDEN || status === CMD_NOT_FOUND;
  }

  /** Names the command that the request asked for. There is no instance if it refuses the method. */
  choose(name: string, instance?: object): void {
    this.#command = name;
    this.#primary = instance;
  }

  /** Returns true the first time only, so that the filters run once even if an error page follows. */
  startFilters(): boolean {
    return !this.#filtered && (this.#filtered = true);
  }

  /** Whether `refusal` is the request's own and the primary command is done, so that it has no effect. */
  isTooLateFor(refusal: Refusal): boolean {
    return refusal === this.#refusal && this.#phase === "done";
  }

  isPrimary(command: object): boolean {
    return this.#primary === command && this.#phase === "before";
  }

  start(isPrimary: boolean): void {
    this.#running++;
    if (isPrimary) this.#phase = "running";
  }

  passPrimaryGuards(): void {
    this.#pastGuards = true;
  }

  endForForm(status: Status): void {
    this.#formStatus ??= status;
  }

  stop(): void {
    this.#running--;
  }

  record(name: string, status: Status): void {
    if (this.#phase !== "done") this.#finished.push([name, status]);
  }

  finishPrimary(): void {
    this.#phase = "done";
  }

  /** Runs another command so that its code can be told from the primary one's, which may go on beside it. */
  runOtherCommand<T>(work: () => Promise<T>): Promise<T> {
    return runInScope({ trail: this, inOtherCommand: true, refusal: this.refusal }, work);
  }

  /** Runs `work` so that its refusals, at any depth, go to `refusal` and not to the request. */
  runWithOwnRefusal<T>(refusal: Refusal, work: () => T | Promise<T>): Promise<T> {
    const inOtherCommand = this.#scope?.inOtherCommand ?? false;
    return runInScope({ trail: this, inOtherCommand, refusal }, work);
  }

  get #scope(): Scope | undefined {
    const scope = openScopes === 0 ? undefined : scopes.getStore();
    return scope?.trail === this ? scope : undefined;
  }
}

/** Before Node 24 an open scope slows every promise of the process, so the last one switches that off. */
async function runInScope<T>(scope: Scope, work: () => T | Promise<T>): Promise<T> {
  openScopes++;
  try {
    return await scopes.run(scope, work);
  } finally {
    if (--openScopes === 0) scopes.disable();
  }
}
