import type { ts } from "../program/compiler";
import type { Primitive } from "../program/types";

/**
 * Says which thing a value is at run time, however little is known of it. Equal descriptions give
 * the very same object, so a test of one value holds for every value with its identity.
 */
export type Identity = Description & { readonly serial: number };

type Description =
  | { readonly kind: "constant"; readonly value: Primitive }
  /** What a piece of code makes, during one call of a function or one turn of a loop. */
  | { readonly kind: "made"; readonly node: ts.Node; readonly during: Identity | undefined }
  | { readonly kind: "property"; readonly owner: Identity; readonly name: string }
  /** The answer of a method that always answers alike, such as `text.includes("a")`. */
  | {
      readonly kind: "answer";
      readonly owner: Identity;
      readonly method: string;
      readonly operands: readonly Identity[];
    }
  /** The result of an operation without effects, such as `a < b`. */
  | { readonly kind: "result"; readonly operation: string; readonly operands: readonly Identity[] }
  | { readonly kind: NamedKind; readonly name: string };

/**
 * "library" is a global or an export of a package, "variable" is a view's variable of which nothing
 * is known, "parameter" and "header" are what a request sent, and "state" is a part of its state.
 */
type NamedKind = "library" | "variable" | "parameter" | "header" | "state";

/** One level of the table of identities. It holds nodes weakly, so that an edited file is freed. */
interface Level {
  byObject: WeakMap<object, Level> | undefined;
  byPrimitive: Map<Primitive, Level> | undefined;
  identity: Identity | undefined;
}

const tables = {
  constant: newLevel(),
  made: newLevel(),
  property: newLevel(),
  answer: newLevel(),
  result: newLevel(),
  named: newLevel(),
};
let count = 0;

function newLevel(): Level {
  return { byObject: undefined, byPrimitive: undefined, identity: undefined };
}

function below(level: Level, part: object | Primitive): Level {
  const isObject = typeof part === "object" && part !== null;
  let next = isObject ? level.byObject?.get(part) : level.byPrimitive?.get(part);
  if (next) return next;
  next = newLevel();
  if (isObject) (level.byObject ??= new WeakMap()).set(part, next);
  else (level.byPrimitive ??= new Map()).set(part, next);
  return next;
}

export const identity = {
  constant(value: Primitive): Identity {
    const level = below(tables.constant, value);
    return (level.identity ??= { kind: "constant", serial: ++count, value });
  },
  made(node: ts.Node, during?: Identity): Identity {
    const level = below(below(tables.made, node), during);
    return (level.identity ??= { kind: "made", serial: ++count, node, during });
  },
  property(owner: Identity, name: string): Identity {
    const level = below(below(tables.property, name), owner);
    return (level.identity ??= { kind: "property", serial: ++count, owner, name });
  },
  answer(owner: Identity, method: string, ...operands: Identity[]): Identity {
    const level = operands.reduce(below, below(below(tables.answer, method), owner));
    return (level.identity ??= { kind: "answer", serial: ++count, owner, method, operands });
  },
  result(operation: string, ...operands: Identity[]): Identity {
    const level = operands.reduce(below, below(tables.result, operation));
    return (level.identity ??= { kind: "result", serial: ++count, operation, operands });
  },
  named(kind: NamedKind, name: string): Identity {
    const level = below(below(tables.named, kind), name);
    return (level.identity ??= { kind, serial: ++count, name });
  },
  /** The nth of several things that one place makes, such as the turns of a loop. */
  nth: (of: Identity, index: number): Identity =>
    identity.result("nth", of, identity.constant(index)),
};

/** Whether `part` is read from `whole`, as `task.owner.name` is from `task`. */
export function isPartOf(part: Identity, whole: Identity): boolean {
  return "owner" in part && (part.owner === whole || isPartOf(part.owner, whole));
}

/** An identity, and all those that it is made of. */
export function identitiesIn(start: Identity): Set<Identity> {
  const all = new Set([start]);
  for (const one of all) {
    if ("owner" in one) all.add(one.owner);
    if ("operands" in one) for (const operand of one.operands) all.add(operand);
  }
  return all;
}

/** `"Object.keys"` for that function of the standard library, and likewise for a package's. */
export function libraryNameOf(id: Identity): string | undefined {
  if (id.kind === "library") return id.name;
  const owner = id.kind === "property" && libraryNameOf(id.owner);
  return owner ? `${owner}.${id.name}` : undefined;
}
