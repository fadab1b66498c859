import type { Identity } from "./Identity";
import type { Fact, Path, Result, Value } from "./model";
import { pathWith, sampled } from "./paths";
import { eitherText } from "./texts";
import { digestOf } from "./values";

/** Beyond this many paths only a sample is kept, or each `if` would double the work. */
const maxPaths = 32;

interface HasPath {
  readonly path: Path;
}

interface Options<T> {
  /** What tells items apart, other than their paths. */
  readonly labels?: (item: T) => string[];
  /** Whether a fact is worth keeping two paths apart. By default each is. */
  readonly keepsApart?: (fact: Fact, about: Identity) => boolean;
}

/** As `keepsApart`, it merges paths whatever tests led to them. */
export const noFact = (): boolean => false;

/** Merges the results that have the same value and state, whatever tests led to them. */
export function mergeResults(results: Result[]): Result[] {
  return mergePaths(results, { labels: ({ value }) => [digestOf(value)], keepsApart: noFact });
}

/** Merges the items that have the same state, whatever tests led to them. */
export function mergeStates<T extends HasPath>(items: T[]): T[] {
  return mergePaths(items, { keepsApart: noFact });
}

/**
 * Merges paths that have become alike. If too many remain, it keeps a few that between them show
 * each variable with each of its values, so that every path kept is still one the code can take.
 */
export function mergePaths<T extends HasPath>(items: T[], options: Options<T> = {}): T[] {
  if (items.length < 2) return items;
  const { labels = () => [], keepsApart } = options;
  const paths = items.map(({ path }) => path);
  const locals = differences(paths, "local", (path) => path.locals);
  const changes = differences(paths, "change", (path) => path.changes);
  const state = differences(paths, "state", (path) => path.state);
  const tested = keepsApart === noFact ? [] : differingKeys(paths.map((path) => path.facts));

  const valuesOf = (item: T): string[] =>
    labels(item)
      .map((label, index) => `${index}:${label}`)
      .concat(locals(item.path), changes(item.path), state(item.path));
  const featuresOf = (item: T): string[] => {
    const features = valuesOf(item);
    for (const about of tested) {
      const fact = item.path.facts.get(about);
      if (!fact || (keepsApart && !keepsApart(fact, about))) continue;
      const excluded = fact.excluded.map(String).join();
      features.push(`${about.serial} ${fact.equals?.id.serial} ${fact.truthy} ${excluded}`);
    }
    return features;
  };

  let kept = mergeEqual(items, featuresOf);
  if (kept.length > maxPaths) kept = mergeEqual(kept, valuesOf);
  if (kept.length <= maxPaths) return kept;

  const sampleEach = (groupOf: (item: T) => string): T[] =>
    sample(kept, (item) => {
      const group = groupOf(item);
      return featuresOf(item).map((feature) => group + feature);
    });
  // Local variables decide which branches follow, so paths that differ in them are kept first.
  const courseOf = (item: T): string => [...labels(item), ...locals(item.path)].join();
  if (new Set(kept.map(courseOf)).size <= maxPaths) return sampleEach(courseOf);
  return sampleEach((item) => (labels(item).length === 1 ? labels(item)[0]! : "")).map((item) => ({
    ...item,
    path: sampled.put(item.path),
  }));
}

/** Gives a function that describes a path by those of its values in which some paths differ. */
function differences<Key>(
  paths: readonly Path[],
  label: string,
  valuesOf: (path: Path) => ReadonlyMap<Key, Value>,
): (path: Path) => string[] {
  const keys = differingKeys(paths.map(valuesOf));
  return (path) =>
    keys.map((key, index) => {
      const value = valuesOf(path).get(key);
      return `${label}${index}=${value ? digestOf(value) : ""}`;
    });
}

/** The keys at which the maps do not all hold the very same thing. */
function differingKeys<Key>(maps: readonly ReadonlyMap<Key, unknown>[]): Key[] {
  const first = maps[0]!;
  if (maps.every((map) => map === first)) return [];
  const keys = new Set<Key>();
  for (const other of new Set(maps)) {
    if (other === first) continue;
    let shared = 0;
    other.forEach((value, key) => {
      const own = first.get(key);
      if (own !== undefined) shared++;
      if (own !== value) keys.add(key);
    });
    if (shared < first.size) for (const key of first.keys()) if (!other.has(key)) keys.add(key);
  }
  return [...keys];
}

function mergeEqual<T extends HasPath>(items: T[], featuresOf: (item: T) => string[]): T[] {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = featuresOf(item).join("\n");
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return [...groups.values()].map((group) =>
    group.length === 1 ? group[0]! : { ...group[0]!, path: mergeAll(group.map((one) => one.path)) },
  );
}

/** The merged path knows only what all know, and prints what any prints. */
function mergeAll(paths: readonly Path[]): Path {
  const first = paths[0]!;
  const facts = new Map<Identity, Fact>();
  first.facts.forEach((own, about) => {
    let fact: Fact | undefined = own;
    for (let index = 1; fact && index < paths.length; index++) {
      fact = commonFact(fact, paths[index]!.facts.get(about));
    }
    if (fact) facts.set(about, fact);
  });
  const output = paths.map((path) => path.output).reduce((all, one) => eitherText(all, one));
  return pathWith(first, { facts, output });
}

function commonFact(a: Fact, b: Fact | undefined): Fact | undefined {
  if (!b || a === b) return b;
  const equals = a.equals?.id === b.equals?.id ? a.equals : undefined;
  const truthy = a.truthy === b.truthy ? a.truthy : undefined;
  const excluded = a.excluded.filter((value) => b.excluded.includes(value));
  const saysAnything = equals || truthy !== undefined || excluded.length > 0;
  return saysAnything ? { equals, truthy, excluded, subject: a.subject } : undefined;
}

/** A few items that between them have every feature. What the others print is kept too. */
function sample<T extends HasPath>(items: T[], featuresOf: (item: T) => string[]): T[] {
  const missing = new Map(items.map((item) => [item, featuresOf(item)]));
  const kept: T[] = [];
  for (;;) {
    const [best, gain] = [...missing].reduce((a, b) => (b[1].length > a[1].length ? b : a));
    if (gain.length === 0) break;
    kept.push(best);
    const covered = new Set(gain);
    for (const [item, features] of missing) {
      const rest = features.filter((feature) => !covered.has(feature));
      missing.set(item, rest);
    }
  }
  const first = kept[0]!;
  const output = items
    .filter((item) => !kept.includes(item))
    .reduce((all, { path }) => eitherText(all, path.output), first.path.output);
  return kept.with(0, { ...first, path: pathWith(first.path, { output }) });
}
