import { METHODS } from "node:http";
import { scriptMethod } from "../../../rules/methods";
import type { Status } from "../../../rules/Status";
import { identity, type Identity } from "../../domain/Identity";
import type { Path, Value } from "../../domain/model";
import { current, emptyPath, requestIdentity, withFact, withState } from "../../domain/paths";
import { constant, itemsOf, list, stringOf } from "../../domain/values";

const slotNamed = (name: string): Identity => identity.named("state", name);
const variables = slotNamed("variables");
const finishedSlot = slotNamed("finished");
const runningSlot = slotNamed("running");
const primarySlot = slotNamed("primary");
const stageSlot = slotNamed("stage");

/** What `request.getMethod()` gives. The tests of it say under which methods a path is taken. */
export const methodIdentity = identity.answer(requestIdentity, "getMethod");
const allMethods = [...METHODS, scriptMethod];

/** The start of a request for this command, or for none. */
export function startRequest(command?: { name: string; methods: readonly string[] }): Path {
  if (!command) return emptyPath;
  const path = withState(emptyPath, primarySlot, constant(command.name));
  return onlyUnder(path, (method) => command.methods.includes(method));
}

export function primaryCommandOn(path: Path): string | undefined {
  return stringOf(path.state.get(primarySlot));
}

/** The methods under which a request takes this path. With none, no request does. */
export function methodsOn(path: Path): string[] {
  const fact = path.facts.get(methodIdentity);
  const only = fact?.equals && stringOf({ content: fact.equals });
  return (only ? [only] : allMethods).filter((method) => !fact?.excluded.includes(method));
}

/** The path as only the requests take it whose method passes a test. */
export function onlyUnder(path: Path, test: (method: string) => boolean): Path {
  const methods = methodsOn(path).filter(test);
  const excluded = allMethods.filter((method) => !methods.includes(method));
  return withFact(path, methodIdentity, { excluded });
}

export function withSaved(path: Path, name: string, value: Value): Path {
  return withState(path, identity.property(variables, name), value);
}

/** The variables saved so far. */
export function savedOn(path: Path): Map<string, Value> {
  const saved = new Map<string, Value>();
  for (const [slot, value] of path.state) {
    if (slot.kind === "property" && slot.owner === variables)
      saved.set(slot.name, current(value, path));
  }
  return saved;
}

/** The path with nothing of the request's state that a view cannot see. */
export function asViewsSeeIt(path: Path): Path {
  const isHidden = (slot: Identity): boolean => slot === finishedSlot || slot.kind === "result";
  return { ...path, state: new Map([...path.state].filter(([slot]) => !isHidden(slot))) };
}

/** A slot in which `owner`, such as a provider, keeps something for the rest of the request. */
export function privateSlot(owner: Identity): Identity {
  return identity.result("kept by", owner);
}

export function withFinished(path: Path, name: string, status: Value): Path {
  const entry = list(finishedSlot, [constant(name), status]);
  const entries = [...itemsOf(path.state.get(finishedSlot)), entry];
  return withState(path, finishedSlot, list(finishedSlot, entries));
}

/** The commands that have finished, in order. One whose status is not known is left out. */
export function finishedOn(path: Path): [string, Status][] {
  return itemsOf(path.state.get(finishedSlot)).flatMap((entry) => {
    const [name, { content }] = itemsOf(entry) as [Value, Value];
    return content.kind === "constant" ? [[stringOf(name)!, content.value as Status]] : [];
  });
}

/** The classes of the commands that are under way, the primary one first. */
export function runningOn(path: Path): readonly Value[] {
  return itemsOf(path.state.get(runningSlot));
}

export function withRunning(path: Path, classes: readonly Value[]): Path {
  return withState(path, runningSlot, classes.length > 0 ? list(runningSlot, classes) : undefined);
}

/** "guards" and "body" are those of the primary command. Before and after it there is no stage. */
type Stage = "guards" | "body";

export function stageOn(path: Path): string | undefined {
  return stringOf(path.state.get(stageSlot));
}

export function withStage(path: Path, stage: Stage | undefined): Path {
  return withState(path, stageSlot, stage && constant(stage));
}
