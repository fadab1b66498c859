import type { CommandEntry, CommandTable } from "../command/CommandTable";
import { didYouMean, QframeError } from "../errors";
import type { Field } from "../http/decodeUrlencoded";
import type { HttpRequest } from "../http/messages";
import { internal } from "../internal";
import { runFor } from "../request/currentRequest";
import { RequestHelper } from "../request/RequestHelper";
import { RequestState, type AppContext } from "../request/RequestState";
import { nameOf, type CommandName } from "../routing/CommandName";
import { isScript, scriptMethod } from "../rules/methods";
import type { Status } from "../rules/Status";
import { runWrappers } from "./runWrappers";
import type { Wiring } from "./wire";

/** How a script ended. */
export interface ScriptResult {
  /** What it returned, or the refusal of a guard or wrapper. */
  readonly status: Status;
  /** What it passed to `setMessage`, or empty text. */
  readonly message: string;
  /** The messages of each field of its form that has any. */
  readonly errors: Readonly<Record<string, readonly string[]>>;
}

/** The life of a script: wrappers, its own guards and the command, with no deadline and no response. */
export async function runScript(
  name: CommandName,
  params: object,
  wiring: Wiring,
  app: AppContext,
): Promise<ScriptResult> {
  const entry = scriptNamed(name, wiring.commands);
  const state = new RequestState(requestOfScript(app.basePath), app, true);
  const request = RequestHelper[internal](state);
  const fields = Object.entries(params).flatMap(([key, value]) => formFieldsOf(key, value));
  state.parameters.body = { type: "form", bytes: Buffer.alloc(0), fields };
  const command = wiring.commands.make(entry);
  state.trail.choose(entry.name, command);

  const { wrappers } = wiring.registry;
  const status = await runFor(state, () =>
    runWrappers(wrappers, request, () => command.execute(request)),
  );
  return { status, message: request.getMessage(), errors: { ...state.forms.shown.errors } };
}

/** The script of this name. Otherwise it throws an error that lists the scripts. */
function scriptNamed(name: CommandName, commands: CommandTable): CommandEntry {
  const entry = commands.get(name);
  if (entry && isScript(entry.methods)) return entry;
  if (entry) {
    const message = `${entry.name} is not a script. A script has: static override methods = ["CLI"]`;
    throw new QframeError("QF_BAD_COMMAND", message);
  }
  const scripts = [...commands.entries.values()].filter(({ methods }) => isScript(methods));
  const names = scripts.map((script) => script.name);
  const list = names.length > 0 ? ` The scripts are ${names.join(", ")}.` : " The app has none.";
  const hint = didYouMean(nameOf(name), names) || list;
  throw new QframeError("QF_UNKNOWN_COMMAND", `Unknown script "${nameOf(name)}".${hint}`);
}

/** A script has no HTTP request, so it gets an empty one. */
function requestOfScript(basePath: string): HttpRequest {
  return {
    method: scriptMethod,
    url: `${basePath}/`,
    headers: {},
    mountPath: "",
    canPass: false,
    socket: {},
    openBody: () => undefined,
    onLeave: () => {},
  };
}

/** The fields that a form would send for a value. */
function formFieldsOf(name: string, value: unknown): Field[] {
  if (value === undefined) return [];
  const plain: unknown = (value as { toJSON?: () => unknown } | null)?.toJSON?.() ?? value;
  if (typeof plain !== "object" || plain === null) return [{ name, value: String(plain ?? "") }];
  return Object.entries(plain).flatMap(([key, item]) => {
    const isRepeated = Array.isArray(plain) && typeof item !== "object";
    return formFieldsOf(isRepeated ? name : `${name}[${key}]`, item);
  });
}
