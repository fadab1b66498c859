import { HttpError } from "../errors";
import { isSafe } from "../http/messages";
import { internal } from "../internal";
import type { RequestHelper } from "../request/RequestHelper";
import type { RequestState } from "../request/RequestState";
import { isStatus, type Status } from "../rules/Status";
import { nest } from "./nest";
import { checkInstance, rulesOf, type Guard } from "./rulesOf";

/** A command that can be made for a request. */
export type CommandClass = new () => Command;

/** Unwinds the commands that called one which a guard refused. */
class Refusal extends Error {}

/** One thing that a visitor can ask for. Subclasses write `doExecute`. */
export abstract class Command {
  /** It did what was asked. */
  static readonly CMD_SUCCESS = 200 as const;
  /** There was nothing to do yet, as for a form that is not submitted. */
  static readonly CMD_UNPROCESSED = 400 as const;
  /** It failed, or what was sent is not valid. */
  static readonly CMD_ERROR = 500 as const;
  /** The visitor may not do this. */
  static readonly CMD_FORBIDDEN = 403 as const;
  /** What was asked for does not exist. */
  static readonly CMD_NOT_FOUND = 404 as const;

  /** The HTTP methods that reach it. HEAD follows GET. */
  static methods: readonly string[] = ["GET", "POST"];
  /** What must pass before it runs, after the guards of its parents. */
  static guards: readonly Guard[] = [];
  /** Whether `cmd` cannot name it. Not inherited. */
  static internal: boolean = false;

  /** Runs the guards and `doExecute`, and records the status. Do not override it. */
  execute(request: RequestHelper): Promise<Status> {
    const state = request[internal];
    const { trail } = state;
    if (trail.primary === this && trail.phase === "before") return this.#run(request, state, true);

    const { name } = this.constructor;
    const start = () => nest(name, trail.running, () => this.#run(request, state, false));
    // Only a write has a form to submit, so only a write pays for knowing who reads it.
    const running = isSafe(state.http.method) ? start() : trail.follow(start);
    // A caller that forgets `await` must not bring the process down.
    running.catch((error) => {
      if (trail.phase !== "done" || error instanceof Refusal) return;
      state.report(error, `${name} failed, and its caller did not wait for it`);
    });
    return running;
  }

  /** Does the work, and says how it went. */
  protected abstract doExecute(request: RequestHelper): Status | Promise<Status>;

  async #run(
    request: RequestHelper,
    { trail, http }: RequestState,
    isPrimary: boolean,
  ): Promise<Status> {
    const { name, methods, guards } = rulesOf(this.constructor);
    checkInstance(this);
    if ((http.method === "GET" || http.method === "HEAD") && !methods.includes(http.method)) {
      throw new HttpError(405, "", ["allow", methods.join(", ")]);
    }

    let status: Status | undefined;
    trail.running++;
    if (isPrimary) trail.phase = "running";
    try {
      for (let i = 0; i < guards.length && trail.guardStatus === undefined; i++) {
        const verdict: unknown = await guards[i]!(request);
        if (verdict !== true) trail.guardStatus ??= refusalFor(verdict);
      }
      if (trail.guardStatus === undefined) {
        const result = this.doExecute(request);
        status = typeof result === "object" ? await result : result;
      }
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
    } finally {
      trail.running--;
    }

    // A caller that caught the refusal and went on still ends with it.
    status = trail.guardStatus ?? status!;
    request.registerCommand(name, status);
    if (isPrimary) trail.phase = "done";
    else if (trail.guardStatus !== undefined) throw new Refusal(`A guard refused ${name}.`);
    return status;
  }
}

function refusalFor(verdict: unknown): Status {
  return typeof verdict === "string" && isStatus(verdict) ? verdict : Command.CMD_FORBIDDEN;
}
