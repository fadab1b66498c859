import type { AppProgram } from "../program/AppProgram";
import { ts } from "../program/compiler";
import { memoize } from "../program/memoize";
import { constantsOf, type Primitive } from "../program/types";
import { identity } from "./Identity";
import type { Fact, Frame, Path, Result, Value } from "./model";
import { current, withFact } from "./paths";
import { constant, trailOf, unknown } from "./values";

/** One answer to a test, and the path on which it is given. */
export interface Branch {
  readonly holds: boolean;
  readonly path: Path;
}

const nothingKnown: Fact = {
  equals: undefined,
  truthy: undefined,
  excluded: [],
  subject: undefined,
};

export function pathsWhere(holds: boolean, branches: readonly Branch[]): Path[] {
  return branches.filter((branch) => branch.holds === holds).map(({ path }) => path);
}

export function negate(branches: readonly Branch[]): Branch[] {
  return branches.map(({ holds, path }) => ({ holds: !holds, path }));
}

/** `if (value)` */
export function testTruthy(value: Value, path: Path): Branch[] {
  const { content } = current(value, path);
  if (content.kind === "constant") return [{ holds: Boolean(content.value), path }];
  if (content.kind !== "unknown" && content.kind !== "text") return [{ holds: true, path }];
  const fact = path.facts.get(content.id) ?? nothingKnown;
  if (fact.truthy !== undefined) return [{ holds: fact.truthy, path }];
  return [true, false].map((truthy) => {
    const excluded = truthy ? andAbsence(fact.excluded) : fact.excluded;
    return {
      holds: truthy,
      path: withFact(path, content.id, { equals: undefined, truthy, excluded, subject: value }),
    };
  });
}

/** `value == null` */
export function testAbsent(value: Value, path: Path): Branch[] {
  const { content } = current(value, path);
  if (content.kind === "constant") return [{ holds: (content.value ?? null) === null, path }];
  if (content.kind !== "unknown") return [{ holds: false, path }];
  const fact = path.facts.get(content.id) ?? nothingKnown;
  if (fact.excluded.includes(undefined) && fact.excluded.includes(null)) {
    return [{ holds: false, path }];
  }
  const { equals, truthy, excluded } = fact;
  const present = { equals, truthy, excluded: andAbsence(excluded), subject: value };
  const absent = { equals, truthy: false, excluded, subject: value };
  return [
    { holds: false, path: withFact(path, content.id, present) },
    { holds: true, path: withFact(path, content.id, absent) },
  ];
}

function andAbsence(excluded: readonly Primitive[]): Primitive[] {
  return excluded.length === 0 ? [undefined, null] : [...new Set([...excluded, undefined, null])];
}

/** `a === b` */
export function testEqual(a: Value, b: Value, path: Path, frame: Frame): Branch[] {
  const [left, right] = [current(a, path), current(b, path)];
  const [x, y] = [left.content, right.content];
  if (x.id === y.id) return [{ holds: true, path }];
  const isOpen = [x, y].some(({ kind }) => kind === "unknown" || kind === "text");
  if (!isOpen) return [{ holds: false, path }];
  if (y.kind === "constant") return testConstant(left, y.value, path, frame);
  if (x.kind === "constant") return testConstant(right, x.value, path, frame);
  return testTruthy(unknown(identity.result("===", x.id, y.id)), path);
}

function testConstant(subject: Value, wanted: Primitive, path: Path, frame: Frame): Branch[] {
  const { id } = subject.content;
  const fact = path.facts.get(id) ?? nothingKnown;
  if (fact.excluded.includes(wanted) || fact.truthy === !wanted) return [{ holds: false, path }];
  const { content } = constant(wanted);
  const equal = { equals: content, truthy: Boolean(wanted), excluded: fact.excluded, subject };
  const yes = { holds: true, path: withFact(path, id, equal) };
  const excluded = [...fact.excluded, wanted];
  // The last case of an exhaustive `switch` or `else if` cannot fail.
  const isCase = typeof wanted === "string" || typeof wanted === "number";
  const possible = isCase ? constantsByType(subject, frame.interpreter.app) : undefined;
  if (possible?.every((one) => excluded.includes(one))) return [yes];
  const unequal = { equals: fact.equals, truthy: fact.truthy, excluded, subject };
  return [yes, { holds: false, path: withFact(path, id, unequal) }];
}

/** The constants that a value can be, if there is a list of them. */
export function choicesOf(value: Value, path: Path, frame: Frame): Primitive[] | undefined {
  const { content } = current(value, path);
  if (content.kind === "constant") return [content.value];
  const fact = path.facts.get(content.id);
  return constantsByType(value, frame.interpreter.app)?.filter(
    (one) => !fact?.excluded.includes(one) && fact?.truthy !== !one,
  );
}

/** One result for each constant that a value can be, if there is a list of them. */
export function splitIntoConstants(value: Value, path: Path, frame: Frame): Result[] | undefined {
  return choicesOf(value, path, frame)?.flatMap((choice) => {
    const { content } = constant(choice);
    const paths = pathsWhere(true, testEqual(value, { content }, path, frame));
    return paths.map((path) => ({ value: { ...value, content }, path }));
  });
}

function constantsByType(value: Value, app: AppProgram): Primitive[] | undefined {
  for (const node of trailOf(value)) {
    const constants = constantsIn(app)(node);
    if (constants) return constants;
  }
  return undefined;
}

const constantsIn = memoize((app: AppProgram) =>
  memoize((node: ts.Node) => {
    // A view's types are only known once every page has been walked.
    if (!ts.isExpression(node) || app.ownerOf(node) === "view" || app.isRetyped(node, app))
      return undefined;
    const { checker } = app;
    const declared = checker.getTypeAtLocation(node);
    return constantsOf(checker.getAwaitedType(declared) ?? declared, checker);
  }),
);
