import type { CommandEntry, CommandTable } from "../command/CommandTable";
import type { Problem } from "../errors";
import type { Route } from "../routing/Route";
import type { Router } from "../routing/Router";
import { isScript } from "../rules/methods";

/** Finds the commands of routes that can never answer: scripts, and those whose methods are all taken. */
export function checkRouteCommands(routes: readonly Route[], commands: CommandTable): Problem[] {
  const problems: Problem[] = [];
  /** For each section of the routes file, the command that answers each method. */
  const taken = new Map<Route["site"], Map<string, string>>();
  for (const { command, pattern, site, commandSite } of routes) {
    const methods = commands.get(command)?.methods ?? [];
    const takers = taken.get(site) ?? new Map<string, string>();
    const report = (message: string): void =>
      void problems.push({ code: "QF_BAD_ROUTE", message, site: commandSite });
    if (isScript(methods)) {
      report(`${command} is a script, so no route can lead to it. Use "qframe run ${command}".`);
    } else if (methods.length > 0 && methods.every((method) => takers.has(method))) {
      const earlier = [...new Set(methods.map((method) => takers.get(method)))].join(" and ");
      report(
        `${command} can never answer at [${pattern}]: each of its methods goes to ${earlier} ` +
          'first. Give the earlier command fewer, as in static methods = ["GET"].',
      );
    }
    for (const method of methods) if (!takers.has(method)) takers.set(method, command);
    taken.set(site, takers);
  }
  return problems;
}

/** Each command that a request can reach, and that has no guard. */
export function unguardedCommands(commands: CommandTable, router: Router): CommandEntry[] {
  const isReachable = ({ name, internal }: CommandEntry): boolean =>
    !internal || router.isHome(name) || router.routesOf(name).length > 0;
  // Only a faulty command has no methods, and its fault has been reported already.
  return [...commands.entries.values()].filter(
    (entry) => entry.methods.length > 0 && entry.guards.length === 0 && isReachable(entry),
  );
}

/** The problems that the setting `requireGuards` finds. */
export function checkGuards(commands: CommandTable, router: Router): Problem[] {
  return unguardedCommands(commands, router).map(({ name, file }) => ({
    code: "QF_NO_GUARD",
    message:
      `${name} has no guard, and requireGuards is on. Give it one, or say that it is public ` +
      "with: static override guards = [anyone]",
    site: file === undefined ? undefined : { file, line: 1, column: 1 },
  }));
}
