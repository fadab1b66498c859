import { hasType, takesRest, type Parameter, type ParameterType, type Route } from "./Route";

class Branch {
  readonly literals = new Map<string, Branch>();
  readonly typed: [ParameterType, Branch][] = [];
  /** The first route that ends here, and the first that takes any rest from here. */
  exact = Infinity;
  rest = Infinity;

  /** `first` is the earliest route at or below this branch. */
  constructor(readonly first: number) {}
}

/** For each type, a segment that only that type and wider ones match. */
const sampleSegments = { int: "0".repeat(40), string: "\0", mixed: "9".repeat(40) };

/** Finds the first route in file order that matches a path, without trying each. */
export class RouteTree {
  readonly #routes: Route[] = [];
  readonly #root = new Branch(0);

  add(route: Route): void {
    const index = this.#routes.push(route) - 1;
    for (const form of formsOf(route)) {
      const branch = form.reduce((above, segment) => grow(above, segment, index), this.#root);
      branch.exact = Math.min(branch.exact, index);
      if (takesRest(route)) branch.rest = Math.min(branch.rest, index);
    }
  }

  /** `segments` are decoded. */
  find(segments: readonly string[]): Route | undefined {
    const index = search(this.#root, segments, 0, Infinity);
    return index === Infinity ? undefined : this.#routes[index];
  }

  /** A route of the tree that would answer in place of `route`, if all its paths are taken. */
  hiding(route: Route): Route | undefined {
    const paths = formsOf(route).map((form) =>
      form.map((segment) => (typeof segment === "string" ? segment : sampleSegments[segment.type])),
    );
    if (takesRest(route)) paths.push([...paths[0]!, ""]);
    const takers = paths.map((path) => this.find(path));
    return takers.includes(undefined) ? undefined : takers.at(-1);
  }
}

/** The route with none, one, two and so on of its optional parameters. */
function formsOf({ segments, optional }: Route): (string | Parameter)[][] {
  return [
    [...segments],
    ...optional.map((_, last) => [...segments, ...optional.slice(0, last + 1)]),
  ];
}

function grow(above: Branch, segment: string | Parameter, index: number): Branch {
  const literal = typeof segment === "string";
  const existing = literal
    ? above.literals.get(segment)
    : above.typed.find(([type]) => type === segment.type)?.[1];
  if (existing) return existing;
  const branch = new Branch(index);
  if (literal) above.literals.set(segment, branch);
  else above.typed.push([segment.type, branch]);
  return branch;
}

function search(branch: Branch, segments: readonly string[], depth: number, best: number): number {
  if (branch.first >= best) return best;
  if (depth === segments.length) return Math.min(best, branch.exact);
  best = Math.min(best, branch.rest);
  const segment = segments[depth]!;
  // An accented letter can be sent as one character or as two. Routes hold the first form.
  const literal = branch.literals.get(/[^ -~]/.test(segment) ? segment.normalize() : segment);
  if (literal) best = search(literal, segments, depth + 1, best);
  if (segment === "." || segment === "..") return best;
  for (const [type, below] of branch.typed) {
    if (hasType(segment, type)) best = search(below, segments, depth + 1, best);
  }
  return best;
}
