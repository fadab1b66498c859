import { HttpError, QframeError } from "../errors";
import { internal } from "../internal";
import { commandEvents, traceAsync, type CommandEvent } from "../log/events";
import type { RequestHelper } from "../request/RequestHelper";
import type { RequestState } from "../request/RequestState";
import { Ending } from "../request/Trail";
import { isScript, mayRunInside } from "../rules/methods";
import { refusalFor, type Status } from "../rules/Status";
import { anyone } from "./anyone";
import { nest } from "./nest";
import { checkInstance, rulesOf, type Guard, type Rules } from "./rulesOf";

/** A command that can be made for a request. */
export type CommandClass = new () => Command;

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

  /** The HTTP methods that reach it. HEAD follows GET. `["CLI"]` makes it a script. */
  static methods: readonly string[] = ["GET", "POST"];
  /** What must pass before it runs, after the guards of its parents. */
  static guards: readonly Guard[] = [];
  /** Whether `cmd` cannot name it. Not inherited. */
  static internal: boolean = false;

  /** Runs the guards and `doExecute`, and records the status. Do not override it. */
  execute(request: RequestHelper): Promise<Status> {
    const state = request[internal];
    const { trail } = state;
    if (trail.isPrimary(this)) return this.#start(request, true);

    const { name } = this.constructor;
    const start = () => nest(name, trail.running, () => this.#start(request, false));
    return state.reportIfNotAwaited(trail.runOtherCommand(start), name);
  }

  /** Does the work, and says how it went. */
  protected abstract doExecute(request: RequestHelper): Status | Promise<Status>;

  #start(request: RequestHelper, isPrimary: boolean): Promise<Status> {
    if (!commandEvents.hasSubscribers) return this.#run(request, isPrimary);
    const event: CommandEvent = { requestId: request[internal].id, name: this.constructor.name };
    const run = async (): Promise<Status> => (event.status = await this.#run(request, isPrimary));
    return traceAsync(commandEvents, event, run);
  }

  async #run(request: RequestHelper, isPrimary: boolean): Promise<Status> {
    const state = request[internal];
    const { trail } = state;
    const { refusal } = trail;
    const rules = rulesOf(this.constructor);
    checkInstance(this);
    checkMayRun(rules, state);
    if (trail.formStatus !== undefined) throw new Ending("requireForm() has ended the command.");
    const guards = state.isScript ? rules.guards : state.app.guardsOf(this.constructor);

    let status: Status | undefined;
    trail.start(isPrimary);
    try {
      for (let i = 0; i < guards.length && refusal.status === undefined; i++) {
        if (guards[i] !== anyone) state.response.markGuarded();
        const verdict = await (guards[i] as Guard)(request);
        if (verdict !== true) refusal.record(refusalFor(verdict));
      }
      if (refusal.status === undefined) {
        if (isPrimary) trail.passPrimaryGuards();
        const result = this.doExecute(request);
        status = typeof result === "object" ? await result : result;
      }
    } catch (error) {
      const endedByForm = isPrimary && trail.formStatus !== undefined;
      if (!endedByForm && !(error instanceof Ending && refusal.status !== undefined)) throw error;
      if (!(error instanceof Ending)) state.report(error, `${rules.name} failed after its end`);
    } finally {
      trail.stop();
    }

    // A command that caught its ending and went on still ends with that status.
    status = refusal.status ?? (isPrimary ? trail.formStatus : undefined) ?? status!;
    request.registerCommand(rules.name, status);
    if (isPrimary) trail.finishPrimary();
    else if (refusal.status !== undefined) throw new Ending(`A guard refused ${rules.name}.`);
    return status;
  }
}

function checkMayRun({ name, methods }: Rules, state: RequestState): void {
  if (isScript(methods) && !state.isScript) {
    const message = `${name} is a script, so it cannot run during a request. Move the work that both need to a service.`;
    throw new QframeError("QF_LIFECYCLE", message);
  }
  if (!mayRunInside(methods, state.http.method)) {
    throw new HttpError(405, "", ["allow", methods.join(", ")]);
  }
}
