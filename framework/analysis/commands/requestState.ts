import type { Status } from "../../rules/Status";
import { current, withSlot } from "../walk/paths";
import { constant, list, type Path, type Value } from "../walk/Value";

const saved = "saved ";
const stackSlot = "stack";

/** Set on a path that only a GET takes, in a command that does not allow GET. */
export const idleSlot = "idle";

export function withSaved(path: Path, name: string, value: Value): Path {
  return withSlot(path, saved + name, value);
}

/** The variables saved so far. */
export function savedOn(path: Path): Map<string, Value> {
  const variables = new Map<string, Value>();
  for (const [slot, value] of path.slots) {
    if (typeof slot !== "string" || !slot.startsWith(saved)) continue;
    variables.set(slot.slice(saved.length), current(value, path));
  }
  return variables;
}

export function withFinished(path: Path, name: string, status: Value): Path {
  const entry = list(name, [constant(name), status]);
  return withSlot(path, stackSlot, list(stackSlot, [...itemsOf(path.slots.get(stackSlot)), entry]));
}

export function withoutStack(path: Path): Path {
  return { ...path, slots: new Map([...path.slots].filter(([slot]) => slot !== stackSlot)) };
}

/** The commands that have finished, in order. A status that is not known is left out. */
export function stackOn(path: Path): [string, Status][] {
  return itemsOf(path.slots.get(stackSlot)).flatMap((entry) => {
    const status = itemsOf(entry)[1]!.shape;
    return status.kind === "constant" ? [[entry.shape.key, status.value as Status]] : [];
  });
}

function itemsOf(value: Value | undefined): readonly Value[] {
  return value?.shape.kind === "list" ? value.shape.items : [];
}
