import { literalsOf } from "../source/typeOf";
import { current, withFact } from "./paths";
import { constant, type Frame, type Path, type Primitive, type Result, type Value } from "./Value";

/** One answer to a test, and the path on which it holds. */
export interface Answer {
  readonly holds: boolean;
  readonly path: Path;
}

export function isTruthy(value: Value, path: Path): Answer[] {
  const { shape } = current(value, path);
  if (shape.kind === "constant") return [{ holds: Boolean(shape.value), path }];
  if (shape.kind !== "unknown" && shape.kind !== "text") return [{ holds: true, path }];
  const fact = path.facts.get(shape.key) ?? { not: [] };
  if (fact.truthy !== undefined) return [{ holds: fact.truthy, path }];
  return [true, false].map((truthy) => {
    const not = truthy ? [...new Set([...fact.not, undefined, null])] : fact.not;
    return { holds: truthy, path: withFact(path, shape.key, { truthy, not, subject: value }) };
  });
}

/** `value == null` */
export function isAbsent(value: Value, path: Path): Answer[] {
  const { shape } = current(value, path);
  if (shape.kind === "constant") return [{ holds: (shape.value ?? null) === null, path }];
  if (shape.kind !== "unknown") return [{ holds: false, path }];
  const fact = path.facts.get(shape.key) ?? { not: [] };
  if (fact.not.includes(undefined) && fact.not.includes(null)) return [{ holds: false, path }];
  const subject = value;
  const not = [...new Set([...fact.not, undefined, null])];
  return [
    { holds: false, path: withFact(path, shape.key, { ...fact, not, subject }) },
    { holds: true, path: withFact(path, shape.key, { ...fact, truthy: false, subject }) },
  ];
}

/** `a === b` */
export function isSame(a: Value, b: Value, path: Path, frame: Frame): Answer[] {
  const [left, right] = [current(a, path), current(b, path)];
  const [x, y] = [left.shape, right.shape];
  if (x.key === y.key) return [{ holds: true, path }];
  const vague = [x, y].some(({ kind }) => kind === "unknown" || kind === "text");
  if (!vague) return [{ holds: false, path }];
  if (y.kind === "constant") return isConstant(left, y.value, path, frame);
  if (x.kind === "constant") return isConstant(right, x.value, path, frame);
  return isTruthy({ shape: { kind: "unknown", key: `(${x.key}=${y.key})` } }, path);
}

function isConstant(value: Value, wanted: Primitive, path: Path, frame: Frame): Answer[] {
  const { key } = value.shape;
  const fact = path.facts.get(key) ?? { not: [] };
  if (fact.not.includes(wanted) || fact.truthy === !wanted) return [{ holds: false, path }];
  const subject = value;
  const not = [...fact.not, wanted];
  const is = constant(wanted).shape;
  const yes = {
    holds: true,
    path: withFact(path, key, { is, truthy: !!wanted, not: [], subject }),
  };
  // The last case of an exhaustive `switch` or `else if` cannot fail.
  const named = typeof wanted === "string" || typeof wanted === "number";
  const possible = named ? literalsOf(value, frame.walk.sources) : undefined;
  if (possible?.every((one) => not.includes(one))) return [yes];
  return [yes, { holds: false, path: withFact(path, key, { ...fact, not, subject }) }];
}

/** One result for each constant that a value can be, if there is a list of them. */
export function spellOut(value: Value, path: Path, frame: Frame): Result[] | undefined {
  return choicesOf(value, path, frame)?.flatMap((choice) =>
    isSame(value, constant(choice), path, frame)
      .filter(({ holds }) => holds)
      .map((answer) => ({ value: { ...value, shape: constant(choice).shape }, path: answer.path })),
  );
}

/** The constants that a value can be, if there is a list of them. */
export function choicesOf(value: Value, path: Path, frame: Frame): Primitive[] | undefined {
  const { shape } = current(value, path);
  if (shape.kind === "constant") return [shape.value];
  const fact = path.facts.get(shape.key);
  return literalsOf(value, frame.walk.sources)?.filter(
    (one) => !fact?.not.includes(one) && fact?.truthy !== !one,
  );
}
