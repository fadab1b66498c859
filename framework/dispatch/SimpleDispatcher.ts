import { checkNotFrozen } from "../command/freeze";
import { callerOf } from "../errors";
import { internal } from "../internal";
import type { RequestHelper } from "../request/RequestHelper";
import type { Status } from "../rules/Status";
import { nameOf, type CommandName } from "../routing/CommandName";
import { Dispatcher } from "./Dispatcher";
import type { Target } from "./targets/BaseTarget";

/** Maps the primary command and its status to a target. */
export class SimpleDispatcher extends Dispatcher {
  /**
   * Says what answers when `command` (or `"*"`, any command) ends with `status`. Without a status
   * it is the backstop for all but refusals. A later condition replaces an earlier.
   */
  addCondition(command: CommandName, target: Target, status?: Status): void {
    checkNotFrozen(this, "addCondition");
    const site = callerOf(SimpleDispatcher.prototype.addCondition);
    this[internal].conditions.add({
      command: nameOf(command),
      target,
      status,
      site,
    });
  }

  /** Tries the command's own status, its backstop, `"*"` with that status, then the `"*"` backstop. */
  getNext(request: RequestHelper): Target | undefined | Promise<Target | undefined> {
    const [command, status] = request.getPrimaryCommand();
    return this[internal].conditions.find(command, status, request[internal].trail.refused)?.target;
  }

  /** The target of every condition. */
  override getTargets(): readonly Target[] {
    const { stack, all } = this[internal].conditions;
    return [...stack, ...all].map(({ target }) => target);
  }
}
