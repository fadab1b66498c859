import { resolve } from "node:path";
import { callerOf, QframeError, type Site } from "../errors";
import { commandKey } from "../routing/CommandName";
import type { Command, CommandClass } from "./Command";
import { CommandFactory } from "./CommandFactory";
import { checkNotFrozen, freeze } from "./freeze";
import { scanPackage, type Scan } from "./scanPackage";

/**
 * Asks for a factory's packages to be scanned. That takes `await`, and the factory may sit behind
 * one of the app's own, where the controller cannot see it.
 */
export class NotScanned extends QframeError {
  constructor(readonly scan: (root: string) => Promise<Scan>) {
    super("QF_LIFECYCLE", "Packages are scanned when the app starts, after init().");
  }
}

/** A factory of the commands in some folders, and of any that are added by hand. */
export class SimpleCommandFactory extends CommandFactory {
  readonly #packages: { folder: string; site: () => Site | undefined }[] = [];
  readonly #classes = new Set<CommandClass>();
  readonly #byKey = new Map<string, CommandClass>();

  /** Adds the commands in a folder and its subfolders. `AddTask.ts` must export the class `AddTask`. */
  addPackage(folder: string): void {
    checkNotFrozen(this, "addPackage");
    this.#packages.push({ folder, site: callerOf(SimpleCommandFactory.prototype.addPackage) });
  }

  /** Adds one command, under its class's name. */
  addCommand(command: CommandClass): void {
    checkNotFrozen(this, "addCommand");
    this.#add(command);
  }

  /** A new instance of the command with this name, in any letter case. */
  getCommand(name: string): Command | undefined {
    this.#checkScanned();
    const found = this.#byKey.get(commandKey(name));
    return found && new found();
  }

  /** The class of every command. */
  getCommands(): CommandClass[] {
    this.#checkScanned();
    return [...this.#classes];
  }

  #add(command: CommandClass): void {
    this.#classes.add(command);
    this.#byKey.set(commandKey(command), command);
  }

  #checkScanned(): void {
    if (this.#packages.length > 0) throw new NotScanned((root) => this.#scan(root));
  }

  async #scan(root: string): Promise<Scan> {
    freeze(this);
    const all: Scan = { files: new Map(), passedOver: new Map(), problems: [] };
    for (const { folder, site } of this.#packages.splice(0)) {
      await scanPackage(resolve(root, folder), site, all);
    }
    for (const command of all.files.keys()) this.#add(command);
    return all;
  }
}
