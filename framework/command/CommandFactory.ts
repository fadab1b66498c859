import { callerOf, type Site } from "../errors";
import { internal } from "../internal";
import { nameOf, type CommandName } from "../routing/CommandName";
import type { Command } from "./Command";
import { checkNotFrozen } from "./freeze";

/** Knows an app's commands, and makes one for each request. */
export abstract class CommandFactory {
  #default: string | undefined;
  #defaultSite: (() => Site | undefined) | undefined;

  /** @internal */
  get [internal](): { readonly defaultSite: () => Site | undefined } {
    return { defaultSite: () => this.#defaultSite?.() };
  }

  /** Names the command that answers at the front door when nothing else does. */
  setDefaultCommand(command: CommandName): void {
    checkNotFrozen(this, "setDefaultCommand");
    this.#default = nameOf(command);
    this.#defaultSite = callerOf(CommandFactory.prototype.setDefaultCommand);
  }

  /** The name of the default command, if there is one. */
  getDefaultCommand(): string | undefined {
    return this.#default;
  }

  /** A new instance of a command. The controller only asks for the names of `getCommands()`. */
  abstract getCommand(name: string): Command | undefined;

  /** The class of every command. It is asked once, at start-up. */
  abstract getCommands(): readonly (abstract new (...args: never[]) => Command)[];
}
