import type ts from "typescript";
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
  byObject?: WeakMap<object, Level>;
  byPrimitive?: Map<Primitive, Level>;
  identity?: Identity;
}

const table: Level = {};
let count = 0;

function intern(description: Description, ...parts: (object | Primitive)[]): Identity {
  let level = table;
  for (const part of [description.kind, ...parts]) {
    const isObject = typeof part === "object" && part !== null;
    let next = isObject ? level.byObject?.get(part) : level.byPrimitive?.get(part);
    if (!next) {
      next = {};
      if (isObject) (level.byObject ??= new WeakMap()).set(part, next);
      else (level.byPrimitive ??= new Map()).set(part, next);
    }
    level = next;
  }
  return (level.identity ??= { ...description, serial: ++count });
}

export const identity = {
  constant: (value: Primitive): Identity => intern({ kind: "constant", value }, value),
  made: (node: ts.Node, during?: Identity): Identity =>
    intern({ kind: "made", node, during }, node, during),
  property: (owner: Identity, name: string): Identity =>
    intern({ kind: "property", owner, name }, owner, name),
  answer: (owner: Identity, method: string, ...operands: Identity[]): Identity =>
    intern({ kind: "answer", owner, method, operands }, owner, method, ...operands),
  result: (operation: string, ...operands: Identity[]): Identity =>
    intern({ kind: "result", operation, operands }, operation, ...operands),
  named: (kind: NamedKind, name: string): Identity => intern({ kind, name }, name),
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
