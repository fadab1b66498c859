import { relative } from "node:path";
import { didYouMean, messageOf, type Problem, type Site } from "../errors";
import { commandKey, nameOf, type CommandName } from "../routing/CommandName";
import { Command } from "./Command";
import type { CommandFactory } from "./CommandFactory";
import { rulesOf, type Rules } from "./rulesOf";
import { anonymous, hasDoExecute, type Scan } from "./scanPackage";
import { NotScanned } from "./SimpleCommandFactory";

/** A command of an app. */
export interface CommandEntry extends Rules {
  readonly class: abstract new (...args: never[]) => Command;
  /** Its file, if it came from a package. */
  readonly file: string | undefined;
}

/** The commands that a factory has at start-up. `cmd` is only ever a key into this. */
export class CommandTable {
  /** By `commandKey`. */
  readonly entries = new Map<string, CommandEntry>();
  readonly problems: Problem[] = [];
  readonly #scans: Scan[] = [];

  private constructor(private readonly root: string) {}

  static async of(factory: CommandFactory, root: string): Promise<CommandTable> {
    const table = new CommandTable(root);
    for (const command of new Set(await table.#ask(factory))) table.#add(command);
    return table;
  }

  get(command: CommandName): CommandEntry | undefined {
    return this.entries.get(commandKey(command));
  }

  /** The problem with naming this command at `site`, if there is one. */
  check(command: CommandName, site: () => Site | undefined): Problem[] {
    if (this.get(command)) return [];
    const name = nameOf(command);
    const message = `Unknown command "${name}".${this.#hintFor(name)}`;
    return [{ code: "QF_UNKNOWN_COMMAND", message, site: site() }];
  }

  #hintFor(name: string): string {
    const passed = this.#scans.map((scan) => scan.passedOver.get(commandKey(name))).find(Boolean);
    if (passed) return ` ${passed.why(relative(this.root, passed.file))}`;
    if (anonymous.test(name)) return " Give the class a name, or write the command's name as text.";
    return didYouMean(
      name,
      [...this.entries.values()].map((entry) => entry.name),
    );
  }

  async #ask(factory: CommandFactory): Promise<Iterable<CommandEntry["class"]>> {
    try {
      return [...factory.getCommands()];
    } catch (error) {
      if (!(error instanceof NotScanned)) throw error;
      const scan = await error.scan(this.root);
      this.#scans.push(scan);
      this.problems.push(...scan.problems);
      return this.#ask(factory);
    }
  }

  #add(command: CommandEntry["class"]): void {
    const file = this.#scans.map((scan) => scan.files.get(command as never)).find(Boolean);
    const site = file === undefined ? undefined : { file, line: 1, column: 1 };
    const name = nameOf(command);
    let rules: Rules = { name, methods: [], guards: [], internal: false };
    let fault = faultOf(command, name);
    try {
      if (!fault) rules = rulesOf(command);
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
