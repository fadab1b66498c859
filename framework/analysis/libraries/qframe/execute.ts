import { Command } from "../../../command/Command";
import { isScript, mayRunInside, scriptMethod, spellMethods } from "../../../rules/methods";
import { maxCommandDepth } from "../../../rules/nesting";
import { splitIntoConstants } from "../../domain/branches";
import { mayThrow, recordEffect, recordGap } from "../../domain/effects";
import { mergeResults } from "../../domain/mergePaths";
import type { Call, Path, Result, Value } from "../../domain/model";
import { andThen, mayHoldAnything } from "../../domain/paths";
import { classNameOf, itemsOf, stringOf, unknownResult } from "../../domain/values";
import { lineageOf, ownStatic } from "../../interpreter/members";
import { fail } from "./endings";
import { guardsOf, passGuards, type GuardedFolder } from "./guards";
import { methodsOn, onlyUnder, runningOn, withFinished } from "./requestState";
import { withRunning, withStage } from "./requestState";

/** `command.execute(request)`, as one command runs another. */
export function execute(call: Call, folders: readonly GuardedFolder[]): Result[] {
  const type = call.self?.content.kind === "object" ? call.self.content.class : undefined;
  if (!type) return giveUp(call, "Which command this runs could not be worked out");
  const name = classNameOf(type) ?? "a command";
  const running = runningOn(call.path);
  recordEffect(call, { kind: "execute", command: name });
  if (running.length >= maxCommandDepth) {
    const message = `${name} would run inside ${maxCommandDepth} other commands, which is more than qframe allows.`;
    return fail(call, message);
  }
  if (running.filter(({ content }) => content.id === type.content.id).length > 1) {
    return giveUp(call, `${name} runs itself, and is followed only twice`);
  }
  const methods = methodsOf(type, call);
  if (methods && isScript(methods) && !methodsOn(call.path).includes(scriptMethod)) {
    const message = `${name} is a script, so it cannot run during a request. Move the work that both need to a service.`;
    return fail(call, message);
  }
  const path = methods ? admit(name, methods, call) : call.path;
  return path ? runCommand(name, type, folders, { ...call, path }) : [];
}

function giveUp(call: Call, reason: string): Result[] {
  recordGap(call, `${reason}, so what it saves and returns is unchecked.`);
  return unknownResult({ ...call, path: mayHoldAnything.put(call.path) });
}

/** The `methods` of a command's class, unless they are computed. */
function methodsOf(type: Value, call: Call): string[] | undefined {
  const own = lineageOf(type).flatMap((home) => ownStatic(home, "methods", call) ?? [])[0];
  if (!own) return spellMethods(Command.methods);
  const names = itemsOf(own).flatMap((item) => stringOf(item) ?? []);
  return names.length > 0 && names.length === itemsOf(own).length ? spellMethods(names) : undefined;
}

/** The path of the requests that may run the command. The others get the 405 page. */
function admit(name: string, methods: readonly string[], call: Call): Path | undefined {
  const mayRun = (method: string): boolean => mayRunInside(methods, method);
  const possible = methodsOn(call.path);
  if (possible.every(mayRun)) return call.path;
  const refused = { ...call, path: onlyUnder(call.path, (method) => !mayRun(method)) };
  const message = `runs ${name}, which does not take GET`;
  recordEffect(refused, { kind: "failure", reason: "method", message });
  mayThrow(refused);
  return possible.some(mayRun) ? onlyUnder(call.path, mayRun) : undefined;
}

/** Runs the guards and `doExecute` of `call.self`, and gives each status that it can return. */
export function runCommand(
  name: string,
  type: Value,
  folders: readonly GuardedFolder[],
  { isPrimary, ...given }: Call & { readonly isPrimary?: true },
): Result[] {
  const outer = runningOn(given.path);
  const { interpreter } = given.frame;
  // Commands of one base class share its functions, which is no recursion.
  const frame = { ...given.frame, running: [] };
  const enter = (path: Path, stage: "guards" | "body"): Path =>
    isPrimary ? withStage(path, stage) : path;
  const start = enter(withRunning(given.path, [...outer, type]), "guards");
  const call = { ...given, frame, path: start, args: given.args.slice(0, 1) };
  const isInScript = methodsOn(start).includes(scriptMethod);
  const thrown = interpreter.walk.thrown ?? [];
  const thrownBefore = thrown.length;

  const ends = passGuards(guardsOf(type, isInScript ? [] : folders, call), call).flatMap(
    (passed) => {
      const bodies = interpreter.member(call.self!, "doExecute", {
        ...call,
        path: enter(passed, "body"),
      });
      return andThen(bodies, (body, path) => interpreter.invoke(body, { ...call, path }));
    },
  );
  // A command that throws has stopped running by the time that its caller catches.
  for (let i = thrownBefore; i < thrown.length; i++) thrown[i] = withRunning(thrown[i]!, outer);
  const statuses = andThen(
    ends,
    (value, path) => splitIntoConstants(value, path, frame) ?? [{ value, path }],
  );
  return mergeResults(
    statuses.map(({ value, path }) => ({
      value,
      path: withFinished(withRunning(path, outer), name, value),
    })),
  );
}
