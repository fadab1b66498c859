import { METHODS } from "node:http";
import { QframeError } from "../errors";
import type { RequestHelper } from "../request/RequestHelper";
import { isScript, scriptMethod, spellMethods } from "../rules/methods";

type Verdict = boolean | string | null | undefined;

/**
 * Returns `true` to let a command run, a status of the app's own such as `"signed-out"` to refuse
 * with it, and anything else to refuse with `CMD_FORBIDDEN`.
 */
export type Guard = (request: RequestHelper) => Verdict | Promise<Verdict>;

/** What the static members of a command and its parents add up to. */
export interface Rules {
  readonly name: string;
  /** In upper case, with HEAD after GET. */
  readonly methods: readonly string[];
  /** Parents' first. */
  readonly guards: readonly Guard[];
  /** Whether `cmd` cannot name it, as it cannot name a script. */
  readonly internal: boolean;
}

interface Statics {
  readonly name: string;
  readonly methods?: unknown;
  readonly guards?: unknown;
  readonly internal?: unknown;
}

const knownMethods = [...METHODS, scriptMethod];
const known = new WeakMap<Statics, Rules>();

/** Reads a command's statics once, so that they cannot change after the start. Throws if one is wrong. */
export function rulesOf(command: Statics): Rules {
  let rules = known.get(command);
  if (!rules) {
    checkSpelling(command);
    const methods = methodsOf(command);
    const hidden = Object.hasOwn(command, "internal") && Boolean(command.internal);
    rules = {
      name: command.name,
      methods,
      guards: guardsOf(command),
      internal: hidden || isScript(methods),
    };
    known.set(command, rules);
  }
  return rules;
}

/** Throws if `guards`, `methods` or `internal` was written without `static`, and so has no effect. */
export function checkInstance(command: object): void {
  const { guards, methods, internal } = command as Partial<Statics>;
  if (guards === undefined && methods === undefined && internal === undefined) return;
  const { name } = command.constructor;
  if (allAre(guards, isGuard)) throw noEffectError(name, "guards", "guards");
  if (allAre(methods, isMethod)) throw noEffectError(name, "methods", "methods");
  if (internal === true) throw noEffectError(name, "internal", "internal");
}

/** Throws if a class or a parent has `guard` or `method` in place of the plural. */
function checkSpelling(command: Statics | null): void {
  if (!command) return;
  // Fields only: a static method may well be called `guard`.
  const fields: Record<string, unknown> = { ...command };
  for (const [one, test] of [
    ["guard", isGuard],
    ["method", isMethod],
  ] as const) {
    if (`${one}s` in fields || !allAre(fields[one], test)) continue;
    throw noEffectError(command.name, `static ${one}`, `${one}s`);
  }
  checkSpelling(Object.getPrototypeOf(command) as Statics | null);
}

function noEffectError(command: string, written: string, meant: string): QframeError {
  const message = `"${written}" in ${command} has no effect. Write "static ${meant}", or rename it.`;
  return new QframeError("QF_BAD_COMMAND", message);
}

/** Whether a value, or each item of a list that has any, passes the test. */
function allAre(value: unknown, test: (item: unknown) => boolean): boolean {
  const items = [value].flat();
  return items.length > 0 && items.every(test);
}

function isGuard(value: unknown): boolean {
  return typeof value === "function";
}

function isMethod(value: unknown): boolean {
  return typeof value === "string" && knownMethods.includes(value.toUpperCase());
}

function methodsOf({ name, methods }: Statics): string[] {
  if (!Array.isArray(methods) || !allAre(methods, isMethod)) {
    const message = `${name}.methods must be a list of HTTP methods, such as ["GET", "POST"].`;
    throw new QframeError("QF_BAD_COMMAND", message);
  }
  const list = spellMethods(methods as string[]);
  if (!isScript(list) || list.length === 1) return list;
  const message = `${name}.methods has "CLI" beside an HTTP method. No request may reach a script: write two commands.`;
  throw new QframeError("QF_BAD_COMMAND", message);
}

function guardsOf(command: Statics | null): Guard[] {
  if (!command) return [];
  const own = Object.hasOwn(command, "guards") ? command.guards : [];
  if (!Array.isArray(own) || ![...own].every(isGuard)) {
    const message = `${command.name}.guards must be a list of functions. Is one imported in a cycle?`;
    throw new QframeError("QF_BAD_COMMAND", message);
  }
  return [
    ...new Set([...guardsOf(Object.getPrototypeOf(command) as Statics), ...(own as Guard[])]),
  ];
}
