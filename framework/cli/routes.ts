import type { Wiring } from "../controller/wire";
import type { Target } from "../dispatch/targets/BaseTarget";
import { openTarget } from "../dispatch/targets/openTarget";
import { CMD_FORBIDDEN, CMD_NOT_FOUND, statusName, type Status } from "../rules/Status";
import { commandKey, nameOf, type CommandName } from "../routing/CommandName";
import type { App } from "./findApp";
import { paint } from "./paint";
import { wireApp } from "./wireApp";

/** One address, as `routes --json` prints it. */
interface Row {
  readonly address: string;
  readonly methods: readonly string[];
  readonly command: string;
  readonly guards: readonly string[];
  /** `status` is `"*"` for a backstop. */
  readonly targets: readonly { status: string; target: string }[];
}

/** Prints each address with its methods, command, guards and targets. */
export async function routes(app: App, options: { json?: boolean }): Promise<number> {
  const wiring = await wireApp(app);
  const rows = wiring.urls.addresses().map(([address, command]): Row => {
    const { methods, guards } = wiring.commands.get(command)!;
    return {
      address: wiring.settings.basePath + (address === "*" ? "/*" : address),
      methods: methods.filter((method) => method !== "HEAD" || !methods.includes("GET")),
      command,
      guards: guards.map((guard) => guard.name || "(unnamed)"),
      targets: targetsOf(command, wiring),
    };
  });
  process.stdout.write(`${options.json ? JSON.stringify(rows, undefined, 2) : tableOf(rows)}\n`);
  return 0;
}

/** The conditions that can answer for a command, in the order in which they are tried. */
function targetsOf(command: string, { commands, conditions }: Wiring): Row["targets"] {
  if (!conditions) return [{ status: "*", target: "(the dispatcher decides)" }];
  const isThis = (name: CommandName): boolean => commandKey(name) === commandKey(command);
  const label = (status: Status | undefined): string =>
    status === undefined ? "*" : typeof status === "string" ? status : statusName(status);

  const stack = conditions.stack
    .filter(({ entries }) => entries.some(([name]) => isThis(name)))
    .map(({ entries, target }) => {
      const steps = entries.map(([name, status]) => `${nameOf(name)}:${label(status)}`);
      return { status: steps.join(" + "), target: describe(target) };
    });
  // A refusal skips the command's backstop, so a condition for "*" may still answer it.
  const hasGuards = commands.get(command)!.guards.length > 0;
  const mayRefuse = (status: Status): boolean =>
    typeof status === "string" ? hasGuards : status === CMD_FORBIDDEN || status === CMD_NOT_FOUND;
  const { all } = conditions;
  const byStatus = all.filter(
    (it) =>
      it.status !== undefined && it === conditions.find(command, it.status, mayRefuse(it.status)),
  );
  const backstops = all.filter(({ status }) => status === undefined);
  const backstop =
    backstops.find((it) => isThis(it.command)) ?? backstops.find((it) => it.command === "*");
  const plain = byStatus
    .concat(backstop ?? [])
    .map(({ status, target }) => ({ status: label(status), target: describe(target) }));
  return [...stack, ...plain];
}

function describe(target: Target): string {
  return openTarget(target)!.describe();
}

function tableOf(rows: readonly Row[]): string {
  const head = ["ADDRESS", "METHODS", "COMMAND", "GUARDS", "TARGETS"];
  const lines = rows.flatMap(({ address, methods, command, guards, targets }) => {
    const [first = "", ...more] = targets.map(({ status, target }) => `${status} -> ${target}`);
    return [
      [address, methods.join(","), command, guards.join(","), first],
      ...more.map((target) => ["", "", "", "", target]),
    ];
  });
  const widths = head.map((title, i) =>
    lines.reduce((width, line) => Math.max(width, line[i]!.length), title.length),
  );
  const format = (line: string[]): string =>
    line
      .map((cell, i) => cell.padEnd(widths[i]!))
      .join("  ")
      .trimEnd();
  return [paint("bold", format(head)), ...lines.map(format)].join("\n");
}
