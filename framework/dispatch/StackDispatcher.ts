import { checkNotFrozen } from "../command/freeze";
import { callerOf } from "../errors";
import { internal } from "../internal";
import type { RequestHelper } from "../request/RequestHelper";
import type { StackEntry } from "./Conditions";
import { SimpleDispatcher } from "./SimpleDispatcher";
import type { Target } from "./targets/BaseTarget";

/** A `SimpleDispatcher` that can also look at the commands that the primary one ran. */
export class StackDispatcher extends SimpleDispatcher {
  /** Says what answers when every listed command has run, with its status where one is given. */
  addStackCondition(commands: readonly StackEntry[], target: Target): void {
    checkNotFrozen(this, "addStackCondition");
    const site = callerOf(StackDispatcher.prototype.addStackCondition);
    this[internal].conditions.stack.push({
      entries: copyOf(commands),
      target,
      site,
    });
  }

  /** Tries the stack conditions in order, unless the primary command ended in a refusal. */
  override getNext(request: RequestHelper): Target | undefined | Promise<Target | undefined> {
    const { trail } = request[internal];
    const found = this[internal].conditions.findStack(trail.finished, trail.refused);
    return found ? found.target : super.getNext(request);
  }
}

/** A copy, so that the wiring cannot change. Plain JavaScript may leave out the inner brackets. */
function copyOf(commands: readonly StackEntry[]): StackEntry[] {
  return commands.map((entry) => [entry].flat() as unknown as StackEntry);
}
