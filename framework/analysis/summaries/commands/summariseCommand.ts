import { basename } from "node:path";
import type { CommandEntry } from "../../../command/CommandTable";
import type { Wiring } from "../../../controller/wire";
import type { Condition } from "../../../dispatch/Conditions";
import { requiredOf } from "../../../routing/Route";
import { isScript } from "../../../rules/methods";
import { CMD_FORBIDDEN, CMD_NOT_FOUND, isStatus, type Status } from "../../../rules/Status";
import { effectsOf } from "../../domain/effects";
import { libraryNameOf } from "../../domain/Identity";
import type { Effect, Frame, Result, Value } from "../../domain/model";
import { mayHoldAnything, sampled } from "../../domain/paths";
import { trailOf } from "../../domain/values";
import type { AbstractInterpreter } from "../../interpreter/AbstractInterpreter";
import { catchEndings } from "../../libraries/qframe/endings";
import { guardsOf, type Guard } from "../../libraries/qframe/guards";
import { refused, runRequest } from "../../libraries/qframe/pipeline";
import { request } from "../../libraries/qframe/request";
import {
  finishedOn,
  methodsOn,
  runningOn,
  startRequest,
} from "../../libraries/qframe/requestState";
import { ts } from "../../program/compiler";
import { siteOf, startOfFile } from "../../program/sites";
import { declaredName, namePathOf, quote } from "../../program/syntax";
import { findClass } from "../findClass";
import type { Gap } from "../Gap";
import type { Setup } from "../Setup";
import { answerOf } from "./answerOf";
import type { CommandSummary, GuardSummary, Inputs, Outcome } from "./CommandSummary";
import { instanceRulesOf } from "./instanceRulesOf";

export interface CommandContext {
  readonly wiring: Wiring;
  readonly setup: Setup;
  readonly interpreter: AbstractInterpreter;
}

type Rules = { guards: Guard[] } & Pick<CommandSummary, "instanceRules">;

/** Walks a request for a command, and finds the condition that each of its outcomes meets. */
export function summariseCommand(
  entry: CommandEntry,
  conditions: readonly Condition[],
  context: CommandContext,
): CommandSummary {
  const { name, file, methods, internal } = entry;
  const { wiring, setup, interpreter } = context;
  const type = findClass(name, file, interpreter.frame);
  const node = type?.content.kind === "class" ? type.content.node : undefined;
  const site = node ? siteOf(node.name ?? node) : file ? startOfFile(file) : setup.site;
  const isAbstract = Boolean(node && ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Abstract);
  const routes = wiring.router
    .routesOf(name)
    .map((route) => requiredOf(route).map((one) => one.name));
  const isReachable = routes.length > 0 || wiring.router.isHome(name) || (!internal && !isAbstract);
  // A class that the start refuses has no methods, and has been reported.
  const runs = !isAbstract && methods.length > 0;

  const { result, effects, entered } = interpreter.run((frame) =>
    type && runs ? walkRequest(entry, type, isReachable, frame, context) : undefined,
  );
  // A walk that gives up has still a class whose guards can be read.
  const rules =
    result ??
    interpreter.run((frame) => (type && runs ? rulesOf(entry, type, frame, context) : undefined))
      .result;
  const { guards = [], instanceRules = [] } = rules ?? {};
  const outcomes = result?.outcomes ?? [];
  const gaps: Gap[] = effectsOf("gap", effects).map(({ node, message, advice }) => ({
    at: node,
    message,
    advice,
  }));
  const isSampled = outcomes.some(({ path }) => sampled.isOn(path));
  const advice = "Move some of its branches into functions that are not given the request.";
  if (runs && !result) {
    const reason = type ? "has too many paths to follow" : "has no source that could be found";
    const message = `${name} ${reason}, so its statuses, variables and fields are unchecked.`;
    gaps.push({ at: site, message, advice: type && advice });
  } else if (isSampled) {
    gaps.push({
      at: site,
      message: `${name} has so many paths that only a sample of them is checked.`,
      advice,
    });
  }
  if (guards.some(({ isConditional }) => isConditional)) {
    gaps.push({
      at: site,
      message: `A condition chooses the guards of ${name}, so only its first choice is checked.`,
      advice: "List the same guards always, and test the condition inside one.",
    });
  }
  const isUnread = ({ value: { content } }: Guard): boolean =>
    content.kind !== "function" && !("call" in content);
  const mayReadMore =
    !setup.isTabular ||
    (runs && !result) ||
    outcomes.some(({ path }) => mayHoldAnything.isOn(path));
  const beforeCommand = effectsOf("save", effects).filter(
    ({ path }) => runningOn(path).length === 0,
  );

  return {
    name,
    site,
    type,
    methods,
    isInternal: internal,
    isAbstract,
    isReachable,
    requiredParameters:
      routes[0]?.filter((one) => routes.every((names) => names.includes(one))) ?? [],
    conditions,
    guards: guards.map(summariseGuard),
    instanceRules,
    outcomes,
    isComplete:
      !!result && !isSampled && !guards.some(isUnread) && outcomes.every((one) => one.isKnown),
    filtered: new Set(beforeCommand.map((effect) => effect.name)),
    inputs: inputsOf(effects, mayReadMore),
    effects,
    functions: entered,
    gaps,
  };
}

function walkRequest(
  entry: CommandEntry,
  type: Value,
  isReachable: boolean,
  frame: Frame,
  context: CommandContext,
): { outcomes: Outcome[] } & Rules {
  const { pipeline } = context.setup;
  const own = isScript(entry.methods) ? { ...pipeline, filters: [], guardedFolders: [] } : pipeline;
  const at = { node: type.node!, path: startRequest(entry), frame };
  const outcomes = runRequest(entry.name, type, own, at).map((end) =>
    outcomeOf(end, type.node!, isReachable ? entry.name : undefined, context),
  );
  return { outcomes, ...rulesOf(entry, type, frame, context) };
}

function rulesOf(entry: CommandEntry, type: Value, frame: Frame, { setup }: CommandContext): Rules {
  const at = { node: type.node!, path: startRequest(entry), frame };
  const folders = isScript(entry.methods) ? [] : setup.pipeline.guardedFolders;
  return { guards: guardsOf(type, folders, at), instanceRules: instanceRulesOf(type, at) };
}

/** Without the name of a command that a request can reach, no condition answers. */
function outcomeOf(
  { value, path }: Result,
  classNode: ts.Node,
  command: string | undefined,
  { wiring: { conditions }, setup, interpreter }: CommandContext,
): Outcome {
  const { content } = value;
  const isKnown = content.kind === "constant";
  const status = isKnown ? (content.value as Status | undefined) : undefined;
  const isRefusal = refused.isOn(path) || status === CMD_FORBIDDEN || status === CMD_NOT_FOUND;
  const node = whereReturned(value, classNode);

  let condition: Outcome["condition"];
  // What is no status fails the request before any condition is asked.
  if (conditions && command !== undefined && isStatus(status)) {
    const own = conditions.find(command, status, isRefusal);
    // A dispatcher's own `getNext` may take what would fall to a backstop.
    if (!setup.isTabular) condition = own?.status === undefined ? undefined : own;
    else condition = conditions.findStack(finishedOn(path), isRefusal) ?? own;
  }
  const answer = answerOf(condition?.target);

  // The function of a target reads the request too.
  const compute = answer?.isComputed ? setup.functionOf(condition!) : undefined;
  const { frame } = interpreter;
  const { results } = catchEndings(frame, () =>
    compute
      ? interpreter.invoke(compute, { node: compute.node ?? node, args: [request], path, frame })
      : [],
  );
  const computed = results.map((result) => result.value);
  return {
    status,
    isKnown,
    isRefusal,
    methods: methodsOn(path),
    node,
    path,
    condition,
    answer,
    computed,
    computations: results,
  };
}

/** Where a status is first returned, by preference in the file of the command's class. */
function whereReturned(status: Value, classNode: ts.Node): ts.Node {
  const isReturned = ({ parent }: ts.Node): boolean =>
    ts.isReturnStatement(parent) ||
    ts.isArrowFunction(parent) ||
    (ts.isConditionalExpression(parent) && isReturned(parent));
  const trail = trailOf(status).reverse();
  const end = trail.find((node) => ts.isBlock(node) || ts.isReturnStatement(node));
  const returned = trail.filter(isReturned);
  const own = returned.find((node) => node.getSourceFile() === classNode.getSourceFile());
  return end ?? own ?? returned[0] ?? trail.at(-1) ?? classNode;
}

function inputsOf(effects: readonly Effect[], mayReadMore: boolean): Inputs {
  const names = effectsOf("parameter", effects).map(({ name }) => name);
  const schemas = effectsOf("schema", effects).filter(({ inner }) => inner === undefined);
  // Each path that reads a schema has a value of its own for it.
  const distinct = new Map(
    schemas.map((one) => [`${one.source} ${one.schema.content.id.serial}`, one]),
  );
  return {
    names: new Set(names.filter((name) => name !== undefined)),
    open: mayReadMore || names.includes(undefined),
    schemas: [...distinct.values()],
  };
}

function summariseGuard({ value, origin, from, isConditional }: Guard): GuardSummary {
  const { id } = value.content;
  const isAnyone = libraryNameOf(id) === "anyone";
  const [node] = trailOf(value);
  return {
    name: node ? nameOfGuard(node) : "(unnamed)",
    id,
    isAnyone,
    origin,
    from,
    isConditional,
  };
}

/** A function that is written in place, and has no name, is known by its line. */
function nameOfGuard(node: ts.Node): string {
  if (ts.isCallExpression(node)) return quote(node, `${quote(node.expression, "")}(…)`);
  const name = ts.isPropertyAccessExpression(node) ? node.name.text : namePathOf(node)?.at(-1);
  const { file, line } = siteOf(node);
  return name ?? declaredName(node) ?? `(${basename(file)}:${line})`;
}
