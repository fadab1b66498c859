import type { ts } from "ts-morph";
import { constant, unknown } from "./Value";
import type { Fact, Path, Result, Shape, Text, Value } from "./Value";

export const start: Path = { slots: new Map(), facts: new Map() };

/** More paths than this are thinned out, or each `if` would double the work. */
const pathLimit = 32;

/** Set on the paths that were kept when others, which might have ended differently, had to be dropped. */
export const thinnedSlot = "thinned";

/** Set once the request may hold any variable: a name was computed, or unread code has had it. */
export const escapedSlot = "escaped";

const unset = unknown("");

export function withSlot(path: Path, slot: ts.Node | string, value: Value): Path {
  return { ...path, slots: new Map(path.slots).set(slot, value) };
}

export function withFact(path: Path, key: string, fact: Fact): Path {
  return { ...path, facts: new Map(path.facts).set(key, fact) };
}

/** Forgets the variables declared inside `scope`, so that paths which differ in them can meet. */
export function leave(path: Path, scope: ts.Node, keep?: Path["slots"]): Path {
  let slots: Map<ts.Node | string, Value> | undefined;
  for (const slot of path.slots.keys()) {
    if (typeof slot === "string" || slot.pos < scope.pos || slot.end > scope.end) continue;
    if (keep?.has(slot) || slot.getSourceFile() !== scope.getSourceFile()) continue;
    (slots ??= new Map(path.slots)).delete(slot);
  }
  return slots ? { ...path, slots } : path;
}

/** The ends of a loop. If a turn may save anything, to take no turn proves no variable missing. */
export function shareDoubt<T extends { readonly path: Path }>(ends: T[]): T[] {
  const doubt = ends.map(({ path }) => path.slots.get(escapedSlot)).find(Boolean);
  return doubt
    ? ends.map((end) => ({ ...end, path: withSlot(end.path, escapedSlot, doubt) }))
    : ends;
}

/** The value as it is now: with the changes made to it, and what tests have shown. */
export function current(value: Value, path: Path): Value {
  const { key, kind } = value.shape;
  if (kind === "constant") return value;
  const shape = path.slots.get(key)?.shape ?? path.facts.get(key)?.is;
  return shape ? { ...value, shape } : value;
}

/** Goes on from each result. */
export function then(results: Result[], next: (value: Value, path: Path) => Result[]): Result[] {
  return results.flatMap(({ value, path }) => next(value, path));
}

const digests = new WeakMap<Shape, string>();

/** Equal for values that hold the same. */
export function digestOf({ shape }: Value): string {
  if (shape.kind !== "list" && shape.kind !== "object") return shape.key;
  let digest = digests.get(shape);
  if (digest === undefined) {
    const parts =
      shape.kind === "list"
        ? shape.items.map(digestOf)
        : [...shape.members].map(([name, member]) => name + digestOf(member));
    digests.set(shape, (digest = `${shape.key}${shape.open ? "+" : ""}[${parts.join()}]`));
  }
  return digest;
}

interface Thinning<T> {
  /** What tells items apart, other than their paths. */
  readonly marks?: (item: T) => string[];
  /** Whether a fact is worth keeping two paths apart. */
  readonly matters?: (fact: Fact, key: string) => boolean;
}

/**
 * Joins paths that have become alike. If too many remain, keeps a few that between them show
 * each slot with each of its values, so that every path kept is still one the code can take.
 */
export function thin<T extends { readonly path: Path }>(items: T[], how: Thinning<T> = {}): T[] {
  if (items.length < 2) return items;
  const { marks = () => [], matters = () => true } = how;
  const slots = differing(items.map(({ path }) => path.slots));
  const facts = differing(items.map(({ path }) => path.facts));
  const state = (item: T): string[] => [
    ...marks(item).map((mark, index) => `${index}:${mark}`),
    ...slots.map((slot, index) => `${index}=${digestOf(item.path.slots.get(slot) ?? unset)}`),
  ];
  const knowledge = ({ path }: T): string[] =>
    facts.flatMap((key) => {
      const fact = path.facts.get(key);
      return fact && matters(fact, key) ? key + describe(fact) : [];
    });

  let kept = join(items, (item) => [...state(item), ...knowledge(item)]);
  if (kept.length > pathLimit) kept = join(kept, state);
  if (kept.length <= pathLimit) return kept;

  // Where the code goes next hangs on its own variables, far more than on what it has saved.
  const course = (item: T): string =>
    [
      ...marks(item),
      ...slots.map(
        (slot) => typeof slot !== "string" && digestOf(item.path.slots.get(slot) ?? unset),
      ),
    ].join();
  const features = (prefixOf: (item: T) => string) => (item: T) => {
    const prefix = prefixOf(item);
    return [...state(item), ...knowledge(item)].map((one) => prefix + one);
  };
  if (new Set(kept.map(course)).size <= pathLimit) return cover(kept, features(course));
  const examples = cover(
    kept,
    features((item) => (marks(item).length === 1 ? marks(item)[0]! : "")),
  );
  return examples.map((one) => ({ ...one, path: withSlot(one.path, thinnedSlot, constant(true)) }));
}

/** The keys at which the maps do not all hold the very same thing. */
function differing<Key>(maps: readonly ReadonlyMap<Key, unknown>[]): Key[] {
  const [first, ...others] = new Set(maps);
  const keys = new Set<Key>();
  for (const other of others) {
    for (const [key, value] of other) if (first!.get(key) !== value) keys.add(key);
    for (const key of first!.keys()) if (!other.has(key)) keys.add(key);
  }
  return [...keys];
}

function describe(fact: Fact): string {
  return ` ${fact.is?.key} ${fact.truthy} ${fact.not.map(String).join()}`;
}

function join<T extends { readonly path: Path }>(items: T[], features: (item: T) => string[]): T[] {
  const groups = new Map<string, T>();
  for (const item of items) {
    const signature = features(item).join("\n");
    const twin = groups.get(signature);
    if (!twin) {
      groups.set(signature, item);
      continue;
    }
    const facts = new Map<string, Fact>();
    for (const [key, a] of twin.path.facts) {
      const b = item.path.facts.get(key);
      if (a === b) facts.set(key, a);
      if (!b || a === b) continue;
      const is = a.is?.key === b.is?.key ? a.is : undefined;
      const truthy = a.truthy === b.truthy ? a.truthy : undefined;
      const not = a.not.filter((value) => b.not.includes(value));
      if (is || truthy !== undefined || not.length > 0) facts.set(key, { ...a, is, truthy, not });
    }
    const output = either(twin.path.output, item.path.output);
    groups.set(signature, { ...twin, path: { slots: twin.path.slots, facts, output } });
  }
  return [...groups.values()];
}

function cover<T extends { readonly path: Path }>(
  items: T[],
  features: (item: T) => string[],
): T[] {
  const left = new Map(items.map((item) => [item, features(item)]));
  const kept: T[] = [];
  for (;;) {
    const [best, gain] = [...left].reduce((a, b) => (b[1].length > a[1].length ? b : a));
    if (gain.length === 0) break;
    kept.push(best);
    const covered = new Set(gain);
    for (const [item, rest] of left) {
      left.set(
        item,
        rest.filter((feature) => !covered.has(feature)),
      );
    }
  }
  const dropped = items.filter((item) => !kept.includes(item));
  const first = kept[0]!;
  const output = dropped.reduce((all, { path }) => either(all, path.output), first.path.output);
  return kept.with(0, { ...first, path: { ...first.path, output } });
}

export function either(a: Text | undefined, b: Text | undefined): Text | undefined {
  return a && b && a !== b ? { kind: "choice", parts: [a, b] } : (a ?? b);
}
