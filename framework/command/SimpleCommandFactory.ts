import { resolve } from "node:path";
import { callerOf, QframeError, type Site } from "../errors";
import { commandKey } from "../routing/CommandName";
import type { Command, CommandClass } from "./Command";
import { CommandFactory } from "./CommandFactory";
import { checkNotFrozen, freeze } from "./freeze";
import { scanGuardedPackage, type GuardedPackage, type PackageGuards } from "./GuardedPackage";
import type { Guard } from "./rulesOf";
import { emptyScan, scanPackage, type Scan } from "./scanPackage";

/** What a factory has found in its folders. */
export interface Packages extends Scan {
  readonly guarded: GuardedPackage[];
}

let listener: ((packages: Packages) => void) | undefined;

/**
 * Calls `ask`, and passes to `observe` the packages of each factory that lists its commands
 * meanwhile. An app's own factory may delegate to a `SimpleCommandFactory`, and this is how the
 * controller learns of the guards of that one's packages.
 */
export function observingPackages<T>(observe: (packages: Packages) => void, ask: () => T): T {
  listener = observe;
  try {
    return ask();
  } finally {
    listener = undefined;
  }
}

/**
 * Thrown by `getCommands` while a factory's packages have not been scanned. The controller catches
 * it, awaits `scan`, and asks again. It cannot scan beforehand, because the factory may be hidden
 * inside one of the app's own.
 */
export class NotScanned extends QframeError {
  constructor(readonly scan: (root: string) => Promise<Packages>) {
    super("QF_LIFECYCLE", "Packages are scanned when the app starts, after init().");
  }
}

/** A factory of the commands in some folders, and of any that are added by hand. */
export class SimpleCommandFactory extends CommandFactory {
  readonly #packages: { folder: string; site: () => Site | undefined }[] = [];
  readonly #guarded: PackageGuards[] = [];
  #found: Packages | undefined;
  readonly #classes = new Set<CommandClass>();
  readonly #byKey = new Map<string, CommandClass>();

  /** Adds the commands in a folder and its subfolders. `AddTask.ts` must export the class `AddTask`. */
  addPackage(folder: string): void {
    checkNotFrozen(this, "addPackage");
    this.#packages.push({ folder, site: callerOf(SimpleCommandFactory.prototype.addPackage) });
  }

  /** Gives each command from a folder or below, and its subclasses, these guards before its own. */
  guardPackage(folder: string, guards: readonly Guard[]): void {
    checkNotFrozen(this, "guardPackage");
    const site = callerOf(SimpleCommandFactory.prototype.guardPackage);
    this.#guarded.push({ folder, guards: Array.isArray(guards) ? [...guards] : guards, site });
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
    if (this.#found) listener?.(this.#found);
    else if (this.#packages.length + this.#guarded.length > 0) {
      throw new NotScanned((root) => this.#scan(root));
    }
  }

  async #scan(root: string): Promise<Packages> {
    freeze(this);
    const all: Packages = { ...emptyScan(), guarded: [] };
    for (const { folder, site } of this.#packages) {
      await scanPackage(resolve(root, folder), site, all);
    }
    for (const call of this.#guarded) {
      all.guarded.push(await scanGuardedPackage(call, resolve(root, call.folder), all));
    }
    for (const command of all.files.keys()) this.#add(command);
    return (this.#found = all);
  }
}
