import type { Site } from "../errors";
import { findCondition } from "../rules/findCondition";
import type { Status } from "../rules/Status";
import type { CommandResult } from "../request/Trail";
import { commandKey, type CommandName } from "../routing/CommandName";
import type { Target } from "./targets/BaseTarget";

/** A command that must have run, and the status that it must have ended with, if any. */
export type StackEntry = readonly [command: CommandName, status?: Status];

/** One call of `addCondition`. Without a status it is a backstop. */
export interface Condition {
  /** A name in any letter case, or `"*"`. */
  readonly command: string;
  readonly status: Status | undefined;
  readonly target: Target;
  readonly site: () => Site | undefined;
}

/** One call of `addStackCondition`. */
export interface StackCondition {
  readonly entries: readonly StackEntry[];
  readonly target: Target;
  readonly site: () => Site | undefined;
}

/** The table from a command and its status to a target. */
export class Conditions {
  readonly stack: StackCondition[] = [];
  readonly #byCommand = new Map<string, Map<Status | undefined, Condition>>();

  /** The conditions in force. A later one has replaced an earlier for the same command and status. */
  get all(): Condition[] {
    return [...this.#byCommand.values()].flatMap((byStatus) => [...byStatus.values()]);
  }

  add(condition: Condition): void {
    const key = commandKey(condition.command);
    const byStatus = this.#byCommand.get(key) ?? new Map<Status | undefined, Condition>();
    this.#byCommand.set(key, byStatus.set(condition.status, condition));
  }

  find(command: string, status: Status, refused: boolean): Condition | undefined {
    const own = this.#byCommand.get(commandKey(command));
    return findCondition(own, this.#byCommand.get("*"), status, refused);
  }

  /** The first stack condition all of whose commands have run. None answers a refusal. */
  findStack(finished: readonly CommandResult[], refused: boolean): StackCondition | undefined {
    if (refused) return undefined;
    const hasRun = ([command, status]: StackEntry): boolean =>
      finished.some(
        ([name, ended]) =>
          (command === "*" || commandKey(name) === commandKey(command)) &&
          (status ?? ended) === ended,
      );
    return this.stack.find(({ entries }) => entries.every(hasRun));
  }
}
