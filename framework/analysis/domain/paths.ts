import type { ts } from "../program/compiler";
import { flatMap } from "./flatMap";
import { identity, type Identity } from "./Identity";
import type { Fact, Path, Result, Value } from "./model";
import { constant } from "./values";

export const emptyPath: Path = {
  locals: new Map(),
  changes: new Map(),
  state: new Map(),
  facts: new Map(),
  output: undefined,
};

/** The path with some of its parts replaced. A spread would do, at several times the cost. */
export function pathWith(path: Path, parts: Partial<Path>): Path {
  return {
    locals: parts.locals ?? path.locals,
    changes: parts.changes ?? path.changes,
    state: parts.state ?? path.state,
    facts: parts.facts ?? path.facts,
    output: parts.output ?? path.output,
  };
}

/** The request, which a function needs in order to save a variable or to end a command. */
export const requestIdentity = identity.named("library", "request");

/** Something that is true of a path from some point on. */
export class Mark {
  readonly #slot: Identity;

  constructor(name: string) {
    this.#slot = identity.named("state", name);
  }

  isOn(path: Path): boolean {
    return path.state.has(this.#slot);
  }

  put(path: Path): Path {
    return withState(path, this.#slot, constant(true));
  }
}

/** Other paths, which might have ended differently, were dropped in favour of this one. */
export const sampled = new Mark("sampled");

/** The request may hold any variable: a name was computed, or code that was not read has had it. */
export const mayHoldAnything = new Mark("may hold anything");

export function withLocal(path: Path, declaration: ts.Node, value: Value): Path {
  return pathWith(path, { locals: copyOf(path.locals).set(declaration, value) });
}

export function withChange(path: Path, changed: Identity, value: Value): Path {
  return pathWith(path, { changes: copyOf(path.changes).set(changed, value) });
}

/** Without a value, the slot is emptied. */
export function withState(path: Path, slot: Identity, value: Value | undefined): Path {
  const state = copyOf(path.state);
  if (value) state.set(slot, value);
  else state.delete(slot);
  return pathWith(path, { state });
}

export function withFact(path: Path, about: Identity, fact: Fact): Path {
  return pathWith(path, { facts: copyOf(path.facts).set(about, fact) });
}

/**
 * The path with only the variables that pass a test. Paths that differ in the others can merge.
 * If the variables are then as in `before`, that very map is used, which is quick to compare.
 */
export function keepLocals(
  path: Path,
  keeps: (declaration: ts.Node) => boolean,
  before = path.locals,
): Path {
  let count = 0;
  let isAsBefore = true;
  path.locals.forEach((value, declaration) => {
    if (!keeps(declaration)) return;
    count++;
    isAsBefore &&= before.get(declaration) === value;
  });
  if (count === path.locals.size) return path;
  if (isAsBefore && count === before.size) return pathWith(path, { locals: before });
  const locals = new Map<ts.Node, Value>();
  path.locals.forEach((value, declaration) => keeps(declaration) && locals.set(declaration, value));
  return pathWith(path, { locals });
}

export function isDeclaredIn(declaration: ts.Node, scope: ts.Node): boolean {
  return (
    declaration.pos >= scope.pos &&
    declaration.end <= scope.end &&
    declaration.getSourceFile() === scope.getSourceFile()
  );
}

/** The path after `owner[name] = value`. Without a name, any member may have changed. */
export function withMember(path: Path, owner: Value, name: string | undefined, value: Value): Path {
  const { content } = current(owner, path);
  if (content.kind === "object" && !(content.shared && name !== undefined)) {
    const members = name === undefined ? new Map() : new Map(content.members).set(name, value);
    const open = content.open || name === undefined;
    return withChange(path, content.id, { content: { ...content, members, open } });
  }
  if (content.kind === "list") {
    return withChange(path, content.id, { content: { ...content, open: true } });
  }
  return name === undefined ? path : withChange(path, identity.property(content.id, name), value);
}

/**
 * Takes the paths that leave a loop. If one may have saved any variable, all are marked so: the path
 * that skips the loop must not prove a variable missing.
 */
export function shareDoubt<T extends { readonly path: Path }>(ends: T[]): T[] {
  if (!ends.some(({ path }) => mayHoldAnything.isOn(path))) return ends;
  return ends.map((end) => ({ ...end, path: mayHoldAnything.put(end.path) }));
}

/** The value as it is now: with the changes made to it, and with what tests have shown. */
export function current(value: Value, path: Path): Value {
  const { id, kind } = value.content;
  if (kind === "constant") return value;
  const content = path.changes.get(id)?.content ?? path.facts.get(id)?.equals;
  return content ? { ...value, content } : value;
}

/** Goes on from each result. */
export function andThen(results: Result[], next: (value: Value, path: Path) => Result[]): Result[] {
  return flatMap(results, ({ value, path }) => next(value, path));
}

/** `new Map(map)` takes twice as long, as it makes a pair of each entry. */
function copyOf<Key, Item>(map: ReadonlyMap<Key, Item>): Map<Key, Item> {
  const copy = new Map<Key, Item>();
  map.forEach((item, key) => copy.set(key, item));
  return copy;
}
