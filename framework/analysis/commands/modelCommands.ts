import { ts } from "ts-morph";
import type { CommandEntry } from "../../command/CommandTable";
import type { Condition } from "../../dispatch/Conditions";
import { requiredOf } from "../../routing/Route";
import { commandKey } from "../../routing/CommandName";
import type { CommandModel, Model, Outcome, Redirect } from "../Model";
import { descendants } from "../source/descendants";
import { withinLimit } from "../walk/createWalk";
import { start, thinnedSlot } from "../walk/paths";
import { unknown, type Value } from "../walk/Value";
import type { CommandWalker } from "./CommandWalker";
import { noInputs } from "./describeRequest";
import { findClass } from "./findClass";
import type { InitCalls } from "./InitCalls";
import { stackOn } from "./requestState";

interface Context extends Pick<Model, "wiring" | "seen" | "siteOf" | "tabular" | "appSite"> {
  readonly walker: CommandWalker;
  readonly init: InitCalls;
  readonly filters: readonly (Value | undefined)[];
}

/** Walks every command, and finds the condition that each of its outcomes meets. */
export function modelCommands(context: Context): Pick<Model, "commands" | "redirects"> {
  const commands = new Map<string, CommandModel>();
  const redirects: Redirect[] = [];
  const conditions = new Map<string, Condition[]>();
  for (const condition of context.wiring.conditions?.all ?? []) {
    const key = commandKey(condition.command);
    conditions.set(key, [...(conditions.get(key) ?? []), condition]);
  }
  for (const entry of context.wiring.commands.entries.values()) {
    const command = modelCommand(entry, conditions.get(commandKey(entry.name)) ?? [], context);
    commands.set(command.name, command);
    for (const outcome of command.outcomes) {
      outcome.condition = conditionOf(command, outcome, context);
      const redirect = followTarget(command, outcome, context);
      if (redirect) redirects.push(redirect);
    }
  }
  findAddedServices(context);
  return { commands, redirects };
}

function modelCommand(
  { name, file, methods, internal }: CommandEntry,
  conditions: readonly Condition[],
  context: Context,
): CommandModel {
  const { walker, wiring, seen, siteOf } = context;
  const type = findClass(name, file, walker.frame);
  const node = type?.shape.kind === "class" ? type.shape.node : undefined;
  const abstract =
    node !== undefined && (ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Abstract) !== 0;
  const routes = wiring.router
    .routesOf(name)
    .map((route) => requiredOf(route).map((one) => one.name));
  const routed = routes.length > 0 || wiring.router.isHome(name);
  const command: CommandModel = {
    name,
    site: node ? siteOf(node.name ?? node) : file ? { file, line: 1, column: 1 } : context.appSite,
    methods,
    required: routes[0]?.filter((one) => routes.every((names) => names.includes(one))) ?? [],
    internal,
    abstract,
    reachable: routed || (!internal && !abstract),
    conditions,
    outcomes: [],
    complete: true,
    guarded: false,
    filtered: new Set(),
    executes: new Set(),
    inputs: noInputs(!context.tabular),
  };
  // A class that the start refuses has no methods, and has been reported.
  if (abstract || methods.length === 0) command.complete = false;
  else if (
    !type ||
    !withinLimit(walker.frame.walk, () => walker.run(command, type, context.filters))
  ) {
    const reason = type ? "has too many paths to follow" : "has no source that could be found";
    seen.gaps.set(
      command.site,
      `${name} ${reason}, so its statuses, variables and fields are unchecked.`,
    );
    command.complete = false;
    command.inputs.open = true;
  } else if (command.outcomes.some(({ path }) => path.slots.has(thinnedSlot))) {
    seen.gaps.set(command.site, `${name} has so many paths that only a sample of them is checked.`);
    command.complete = false;
  }
  return command;
}

function conditionOf(
  command: CommandModel,
  outcome: Outcome,
  { wiring, tabular }: Context,
): Outcome["condition"] {
  const { conditions } = wiring;
  const { status, refusal, path } = outcome;
  if (!conditions || !command.reachable || !outcome.known || status === undefined) return undefined;
  const own = conditions.find(command.name, status, refusal);
  // A dispatcher's own `getNext` may take what would fall to a backstop.
  if (!tabular) return own?.status === undefined ? undefined : own;
  return conditions.findStack(stackOn(path), refusal) ?? own;
}

/** Walks the function that a target holds, since it too reads the request. */
function followTarget(
  from: CommandModel,
  outcome: Outcome,
  context: Context,
): Redirect | undefined {
  const { walker, init, wiring } = context;
  const target = outcome.condition?.target;
  if (typeof target !== "object" || target === null) return undefined;
  const site = outcome.condition!.site() ?? context.appSite;
  const given =
    Object.values(target).some((part) => typeof part === "function") &&
    init.functionOf(target, site);
  const values: Value[] = [];
  if (given) {
    const { frame } = walker;
    const call = { node: given.node!, args: [walker.requestFor(from)], path: outcome.path, frame };
    withinLimit(frame.walk, () =>
      values.push(...frame.walk.invoke(given, call).map(({ value }) => value)),
    );
  }
  if (target.kind === "redirectTo") context.seen.redirectsTo.push(...values);
  if (target.kind !== "redirect") return undefined;

  let names: string[] | undefined;
  if (typeof target.params !== "function") {
    names = Object.entries(target.params ?? {}).flatMap(([name, value]) =>
      value === undefined || value === null ? [] : name,
    );
  } else if (
    values.length > 0 &&
    values.every(({ shape }) => shape.kind === "object" && !shape.open)
  ) {
    names = values.flatMap(({ shape }) =>
      shape.kind === "object" ? [...shape.members.keys()] : [],
    );
  }
  const command = wiring.commands.get(target.command)?.name ?? target.command;
  return { from, outcome, site: init.siteOf(outcome.condition!) ?? site, command, names };
}

/** `open()` is never run, so its calls are found in the source. */
function findAddedServices({ walker: { frame }, seen }: Context): void {
  for (const file of frame.walk.sources.appFiles.filter(({ text }) =>
    text.includes("addService"),
  )) {
    for (const { expression, arguments: args } of descendants(file, ts.isCallExpression)) {
      if (
        !args[0] ||
        !ts.isPropertyAccessExpression(expression) ||
        expression.name.text !== "addService"
      )
        continue;
      const done = withinLimit(frame.walk, () => {
        seen.services.added.push(
          ...frame.walk.evaluate(args[0]!, start, frame).map(({ value }) => value),
        );
      });
      if (!done) seen.services.added.push(unknown("?"));
    }
  }
}
