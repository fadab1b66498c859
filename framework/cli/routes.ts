import { Checker, type AppSummary, type CommandSummary } from "../analysis";
import { startupError } from "../controller/startupError";
import type { Target } from "../dispatch/targets/BaseTarget";
import { openTarget } from "../dispatch/targets/openTarget";
import { commandKey, nameOf, type CommandName } from "../routing/CommandName";
import { CMD_FORBIDDEN, CMD_NOT_FOUND, statusName, type Status } from "../rules/Status";
import type { App } from "./findApp";
import { loadApp } from "./loadApp";
import { paint } from "./paint";

/** One command at one address, as `routes --json` prints it. */
interface Row {
  readonly address: string;
  readonly methods: readonly string[];
  readonly command: string;
  readonly guards: readonly string[];
  /** One for each of `guards`. `from` is the class that lists it, or the package's folder. */
  readonly guardSources: readonly { name: string; origin: string; from: string }[];
  readonly reads: readonly string[];
  readonly writes: readonly string[];
  /** `status` is `"*"` for a backstop. */
  readonly targets: readonly { status: string; target: string }[];
}

/** Prints each address with its methods, command, guards, tables and targets. */
export async function routes(app: App, options: { json?: boolean }): Promise<number> {
  const checker = await Checker.open(await loadApp(app), { root: app.root, appFile: app.file });
  const summary = checker.summary();
  const { problems, urls, settings } = summary.wiring;
  if (problems.length > 0) throw startupError(problems, app.root);

  const taken = new Set<string>();
  const rows = urls.addresses().map(([address, name]): Row => {
    const command = summary.commands.get(name)!;
    // Of a route's commands, the first that takes a method answers.
    const methods = command.methods.filter((method) => !taken.has(`${method} ${address}`));
    for (const method of methods) taken.add(`${method} ${address}`);
    const guardSources = guardsOf(command, summary);
    return {
      address: settings.basePath + (address === "*" ? "/*" : address),
      methods: methods.filter((method) => method !== "HEAD" || !methods.includes("GET")),
      command: name,
      guards: guardSources.map((guard) => guard.name),
      guardSources,
      ...summary.data().tablesOf(command, methods),
      targets: targetsOf(command, methods, summary),
    };
  });
  process.stdout.write(`${options.json ? JSON.stringify(rows, undefined, 2) : tableOf(rows)}\n`);
  return 0;
}

/** Whether the guards that were read from the source are surely those of the running app. */
function knowsGuards({ name, guards }: CommandSummary, { wiring }: AppSummary): boolean {
  const isFixed = guards.every(({ isConditional }) => !isConditional);
  return isFixed && guards.length === wiring.commands.get(name)!.guards.length;
}

/** Only the source knows a guard's variable. The running app knows just the name of its function. */
function guardsOf(command: CommandSummary, summary: AppSummary): Row["guardSources"] {
  if (knowsGuards(command, summary)) {
    return command.guards.map(({ name, origin, from }) => ({ name, origin, from }));
  }
  const running = summary.wiring.commands.get(command.name)!.guards;
  return running.map((guard) => ({ name: guard.name || "(unnamed)", origin: "unknown", from: "" }));
}

/** The conditions that can answer for a command, in the order in which they are tried. */
function targetsOf(
  command: CommandSummary,
  methods: readonly string[],
  summary: AppSummary,
): Row["targets"] {
  const { name, outcomes } = command;
  const { commands, conditions } = summary.wiring;
  const isComplete = command.isComplete && knowsGuards(command, summary);
  if (!conditions) return [{ status: "*", target: "(the dispatcher decides)" }];
  const isThis = (other: CommandName): boolean => commandKey(other) === commandKey(name);
  const label = (status: Status | undefined): string =>
    status === undefined ? "*" : typeof status === "string" ? status : statusName(status);

  const possible = outcomes.filter((one) => one.methods.some((method) => methods.includes(method)));
  // Behind a guard that always refuses, nothing is known of what the command itself returns.
  const isKnown = isComplete && possible.some(({ isRefusal }) => !isRefusal);
  const canAnswer = (condition: unknown): boolean =>
    !isKnown || possible.some((outcome) => outcome.condition === condition);

  const stack = conditions.stack
    .filter((it) => it.entries.some(([other]) => isThis(other)) && canAnswer(it))
    .map(({ entries, target }) => {
      const steps = entries.map(([other, status]) => `${nameOf(other)}:${label(status)}`);
      return { status: steps.join(" + "), target: describe(target) };
    });
  // A refusal skips the command's backstop, so a condition for "*" may still answer it.
  const hasGuards = commands.get(name)!.guards.length > 0;
  const mayRefuse = (status: Status): boolean =>
    typeof status === "string" ? hasGuards : status === CMD_FORBIDDEN || status === CMD_NOT_FOUND;
  const { all } = conditions;
  const byStatus = all.filter(
    (it) =>
      it.status !== undefined &&
      (isKnown || it === conditions.find(name, it.status, mayRefuse(it.status))),
  );
  const backstops = all.filter(({ status }) => status === undefined);
  const backstop =
    backstops.find((it) => isThis(it.command)) ?? backstops.find((it) => it.command === "*");
  const plain = byStatus
    .concat(backstop ?? [])
    .filter(canAnswer)
    .map(({ status, target }) => ({ status: label(status), target: describe(target) }));
  return [...stack, ...plain];
}

function describe(target: Target): string {
  return openTarget(target)!.describe();
}

function tableOf(rows: readonly Row[]): string {
  const columns: [title: string, linesOf: (row: Row) => readonly string[]][] = [
    ["ADDRESS", (row) => [row.address]],
    ["METHODS", (row) => [row.methods.join(",")]],
    ["COMMAND", (row) => [row.command]],
    ["GUARDS", (row) => row.guardSources.map(describeGuard)],
    ["WRITES", (row) => row.writes],
    ["READS", (row) => row.reads],
    ["TARGETS", (row) => row.targets.map(({ status, target }) => `${status} -> ${target}`)],
  ];
  const hasTables = rows.some(({ reads, writes }) => reads.length + writes.length > 0);
  const shown = columns.filter(([title]) => hasTables || !["WRITES", "READS"].includes(title));
  const head = shown.map(([title]) => title);
  const lines = rows.flatMap((row) => {
    const cells = shown.map(([, linesOf]) => linesOf(row));
    const length = Math.max(...cells.map((cell) => cell.length));
    return Array.from({ length }, (_, i) => cells.map((cell) => cell[i] ?? ""));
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

function describeGuard({ name, origin, from }: Row["guardSources"][number]): string {
  if (origin === "package") return `${name} (package ${from})`;
  return origin === "inherited" ? `${name} (from ${from})` : name;
}
