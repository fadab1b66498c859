import { identity, type Identity } from "../../domain/Identity";
import type { Content, Value } from "../../domain/model";
import { native } from "../../domain/values";
import type { ts } from "../../program/compiler";
import type { Primitive } from "../../program/types";

/** How a query or a part of one was built, so that Kysely itself can build it again. */
export type Term =
  | { readonly kind: "database"; readonly value: Value }
  /** The `sql` tag. A template is a call of it, whose first argument lists the fixed texts. */
  | { readonly kind: "tag" }
  /** What Kysely hands to a callback, such as an expression builder. */
  | { readonly kind: "parameter" }
  | { readonly kind: "callback"; readonly parameter: Term; readonly result: Term }
  | { readonly kind: "member"; readonly owner: Term; readonly name: string }
  | CallTerm
  | { readonly kind: "constant"; readonly value: Primitive }
  | { readonly kind: "list"; readonly items: readonly Term[]; readonly open: boolean }
  | { readonly kind: "object"; readonly members: ReadonlyMap<string, Term>; readonly open: boolean }
  | { readonly kind: "text" | "choice"; readonly parts: readonly Term[] }
  | { readonly kind: "unknown" };

export interface CallTerm {
  readonly kind: "call";
  readonly callee: Term;
  readonly args: readonly Term[];
  readonly node: ts.Node;
}

const terms = new WeakMap<Content, Term>();

/** The value that stands for a term while the code is walked. */
export function valueOfTerm(id: Identity, term: Term): Value {
  const value = native(id, {
    member: (name) =>
      valueOfTerm(identity.property(id, name), { kind: "member", owner: term, name }),
  });
  terms.set(value.content, term);
  return value;
}

export function termOf(value: Value | undefined): Term | undefined {
  return value && terms.get(value.content);
}

/** The calls that lead up to a term, first to last, and what the first is made on. */
export function chainOf(term: Term): { root: Term; calls: CallTerm[] } {
  if (term.kind === "member") return chainOf(term.owner);
  if (term.kind !== "call") return { root: term, calls: [] };
  const { root, calls } = chainOf(term.callee);
  return { root, calls: [...calls, term] };
}

/** `"where"` for `query.where(…)`. */
export function methodOf({ callee }: CallTerm): string | undefined {
  return callee.kind === "member" ? callee.name : undefined;
}

/** The terms that this one is directly made of. */
function subtermsOf(term: Term): readonly Term[] {
  switch (term.kind) {
    case "callback":
      return [term.result];
    case "member":
      return [term.owner];
    case "call":
      return [term.callee, ...term.args];
    case "list":
      return term.items;
    case "object":
      return [...term.members.values()];
    default:
      return "parts" in term ? term.parts : [];
  }
}

/** A term, and all that it is made of. */
export function termsIn(term: Term): Term[] {
  const all = new Set([term]);
  for (const one of all) for (const part of subtermsOf(one)) all.add(part);
  return [...all];
}
