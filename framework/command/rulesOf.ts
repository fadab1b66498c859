import { QframeError } from "../errors";
import type { RequestHelper } from "../request/RequestHelper";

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
  readonly internal: boolean;
}

interface Statics {
  readonly name: string;
  readonly methods?: unknown;
  readonly guards?: unknown;
  readonly internal?: unknown;
}

const known = new WeakMap<Statics, Rules>();

/** Read once, so that they cannot change after the start. Throws if they make no sense. */
export function rulesOf(command: Statics): Rules {
  let rules = known.get(command);
  if (!rules) {
    const internal = Object.hasOwn(command, "internal") && Boolean(command.internal);
    rules = {
      name: command.name,
      methods: methodsOf(command),
      guards: guardsOf(command),
      internal,
    };
    known.set(command, rules);
  }
  return rules;
}

function methodsOf({ name, methods }: Statics): string[] {
  const { METHODS } = require("node:http") as typeof import("node:http");
  const list = Array.isArray(methods) ? methods.map((method) => String(method).toUpperCase()) : [];
  if (list.length === 0 || !list.every((method) => METHODS.includes(method))) {
    const message = `${name}.methods must be a list of HTTP methods, such as ["GET", "POST"].`;
    throw new QframeError("QF_BAD_COMMAND", message);
  }
  return [...new Set(list.flatMap((method) => (method === "GET" ? ["GET", "HEAD"] : method)))];
}

function guardsOf(command: Statics | null): Guard[] {
  if (!command) return [];
  const own = Object.hasOwn(command, "guards") ? command.guards : [];
  if (!Array.isArray(own) || ![...own].every((guard) => typeof guard === "function")) {
    const message = `${command.name}.guards must be a list of functions. Is one imported in a cycle?`;
    throw new QframeError("QF_BAD_COMMAND", message);
  }
  return [
    ...new Set([...guardsOf(Object.getPrototypeOf(command) as Statics), ...(own as Guard[])]),
  ];
}
