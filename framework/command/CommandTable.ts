import { relative, sep } from "node:path";
import {
  findMisspelling,
  suggest,
  messageOf,
  QframeError,
  type Misspelling,
  type Problem,
  type Site,
} from "../errors";
import { commandKey, nameOf, type CommandName } from "../routing/CommandName";
import { Command } from "./Command";
import type { CommandFactory } from "./CommandFactory";
import { covers, type GuardedPackage } from "./GuardedPackage";
import { rulesOf, type Guard, type Rules } from "./rulesOf";
import { anonymousClassName, hasDoExecute } from "./scanPackage";
import { observingPackages, NotScanned, type Packages } from "./SimpleCommandFactory";

/** A command of an app. Its `guards` begin with those of its packages. */
export interface CommandEntry extends Rules {
  readonly class: abstract new (...args: never[]) => Command;
  /** Its file, if it came from a package. */
  readonly file: string | undefined;
}

/** The commands that a factory has at start-up. The `cmd` parameter is only ever looked up here. */
export class CommandTable {
  /** By `commandKey`. */
  readonly entries = new Map<string, CommandEntry>();
  readonly problems: Problem[] = [];
  /** The calls of `guardPackage`, outer folders first. */
  readonly guardedPackages: GuardedPackage[] = [];
  readonly #scans: Packages[] = [];
  readonly #guards = new WeakMap<object, readonly Guard[]>();

  private constructor(
    private readonly factory: CommandFactory,
    private readonly root: string,
  ) {}

  static async of(factory: CommandFactory, root: string): Promise<CommandTable> {
    const table = new CommandTable(factory, root);
    const commands = new Set(await table.#listCommands());
    const depthOf = ({ path }: GuardedPackage): number => path.split(sep).length;
    const guarded = table.#scans.flatMap((scan) => scan.guarded);
    table.guardedPackages.push(...guarded.sort((a, b) => depthOf(a) - depthOf(b)));
    table.problems.push(...table.#scans.flatMap((scan) => scan.problems));
    for (const command of commands) table.#add(command);
    return table;
  }

  get(command: CommandName): CommandEntry | undefined {
    return this.entries.get(commandKey(command));
  }

  /** A new instance of a command, from the app's factory. */
  make({ name, class: listed }: CommandEntry): Command {
    const command = this.factory.getCommand(name);
    if (command instanceof listed) return command;
    const message = `getCommand("${name}") must return a new ${name}, as getCommands() lists it.`;
    throw new QframeError("QF_BAD_COMMAND", message);
  }

  /** All guards of a class in this app, in order. It need not be one of the factory's commands. */
  guardsOf(command: { readonly name: string }): readonly Guard[] {
    let guards = this.#guards.get(command);
    if (!guards) {
      const packages = this.guardedPackages.filter((each) => covers(each, command));
      guards = [...new Set([...packages, rulesOf(command)].flatMap((each) => each.guards))];
      this.#guards.set(command, guards);
    }
    return guards;
  }

  /** The problem with naming this command at `site`, if there is one. */
  check(command: CommandName, site: () => Site | undefined): Problem[] {
    if (this.get(command)) return [];
    const name = nameOf(command);
    const reason = this.#whyUnknown(name);
    const misspelling = reason ? undefined : this.findMisspelling(name);
    const message = `Unknown command "${name}".${reason || suggest(misspelling)}`;
    return [{ code: "QF_UNKNOWN_COMMAND", message, site: site(), misspelling }];
  }

  findMisspelling(name: string): Misspelling | undefined {
    return findMisspelling(
      name,
      [...this.entries.values()].map((entry) => entry.name),
    );
  }

  #whyUnknown(name: string): string {
    const passed = this.#scans.map((scan) => scan.passedOver.get(commandKey(name))).find(Boolean);
    if (passed) return ` ${passed.why(relative(this.root, passed.file))}`;
    return anonymousClassName.test(name)
      ? " Give the class a name, or write the command's name as text."
      : "";
  }

  /** Asks the factory for its commands, and scans each factory that turns out to need it. */
  async #listCommands(): Promise<Iterable<CommandEntry["class"]>> {
    const observe = (scan: Packages): void => {
      if (!this.#scans.includes(scan)) this.#scans.push(scan);
    };
    try {
      return observingPackages(observe, () => [...this.factory.getCommands()]);
    } catch (error) {
      if (!(error instanceof NotScanned)) throw error;
      observe(await error.scan(this.root));
      return this.#listCommands();
    }
  }

  #add(command: CommandEntry["class"]): void {
    const file = this.#scans.map((scan) => scan.files.get(command as never)).find(Boolean);
    const site = file === undefined ? undefined : { file, line: 1, column: 1 };
    const name = nameOf(command);
    let rules: Rules = { name, methods: [], guards: [], internal: false };
    let fault = faultOf(command, name);
    try {
      if (!fault) rules = { ...rulesOf(command), guards: this.guardsOf(command) };
    } catch (error) {
      fault = messageOf(error);
    }
    if (fault) this.problems.push({ code: "QF_BAD_COMMAND", message: fault, site });

    const twin = this.get(command);
    if (!twin) this.entries.set(commandKey(command), { ...rules, class: command, file });
    else {
      const other = twin.file
        ? `the one in ${relative(this.root, twin.file)}`
        : `another, ${twin.name}`;
      const message = `The command ${name} shares its name with ${other}. Rename one of them.`;
      this.problems.push({ code: "QF_DUPLICATE_COMMAND", message, site });
    }
  }
}

function faultOf(command: unknown, name: string): string | undefined {
  if (!hasDoExecute(command))
    return `The command "${name}" is not a class with a doExecute method.`;
  if (name === "") return "A command's class needs a name.";
  const prototype = command.prototype as Partial<Command>;
  if (!(prototype instanceof Command)) {
    return typeof prototype.execute === "function"
      ? `${name} extends the Command of a second copy of qframe. Let the app load only one.`
      : `${name} has a doExecute method, but does not extend Command.`;
  }
  if (prototype.execute === Command.prototype.execute) return undefined;
  return `${name} overrides execute(), which would skip its guards. Write doExecute() instead.`;
}
