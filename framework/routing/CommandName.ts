/** A command's name in any letter case, or its class. */
export type CommandName = string | (abstract new (...args: never[]) => object);

/** The key of a command in every table of commands. */
export function commandKey(command: CommandName): string {
  return nameOf(command).toLowerCase();
}

export function nameOf(command: CommandName): string {
  return typeof command === "function" ? command.name : String(command);
}
