import type { ts } from "../program/compiler";
import type { Primitive } from "../program/types";
import { identity, type Identity } from "./Identity";
import type { Behaviour, Call, Content, Place, Result, Value } from "./model";

export function constant(value: Primitive, node?: ts.Node): Value {
  return { content: { kind: "constant", id: identity.constant(value), value }, node };
}

export function unknown(id: Identity, node?: ts.Node, inputs?: readonly Value[]): Value {
  return { content: { kind: "unknown", id }, node, inputs };
}

export function native(id: Identity, behaviour: Behaviour): Value {
  return { content: { kind: "native", id, ...behaviour } };
}

/** A function of a library. */
export function nativeFunction(name: string, call: (call: Call) => Result[]): Value {
  return native(identity.named("library", name), { call });
}

export function record(id: Identity, members: Iterable<[string, Value]>, open = false): Value {
  return { content: { kind: "object", id, members: new Map(members), open, shared: false } };
}

export function list(id: Identity, items: readonly Value[], open = false): Value {
  return { content: { kind: "list", id, items, open } };
}

/** The identity of whatever this place makes. */
export function madeAt({ node, frame }: Omit<Place, "path">): Identity {
  return identity.made(node, frame.id);
}

/** The only result of a place that cannot be worked out. */
export function unknownResult(at: Place | Call): Result[] {
  const inputs = "args" in at ? [...(at.self ? [at.self] : []), ...at.args] : undefined;
  return [{ value: unknown(madeAt(at), at.node, inputs), path: at.path }];
}

/** The same value, seen at one more expression. */
export function seenAt(value: Value, node: ts.Node): Value {
  return value.node === node ? value : { content: value.content, node, from: value };
}

export function stringOf(value: Value | undefined): string | undefined {
  const content = value?.content;
  return content?.kind === "constant" && typeof content.value === "string"
    ? content.value
    : undefined;
}

export function numberOf({ content }: Value): number | undefined {
  return content.kind === "constant" && typeof content.value === "number"
    ? content.value
    : undefined;
}

export function isConstant({ content }: Value, wanted: Primitive): boolean {
  return content.kind === "constant" && content.value === wanted;
}

export function isNullish(value: Value): boolean {
  return isConstant(value, undefined) || isConstant(value, null);
}

export function itemsOf(value: Value | undefined): readonly Value[] {
  return value?.content.kind === "list" ? value.content.items : [];
}

/** The items of a list, or the members of an object. */
export function partsOf({ content }: Value): readonly Value[] {
  if (content.kind === "object") return [...content.members.values()];
  return content.kind === "list" ? content.items : [];
}

export function classNameOf(value: Value | undefined): string | undefined {
  return value?.content.kind === "class" ? value.content.node.name?.text : undefined;
}

/** The expressions and declarations that a value came through, latest first. */
export function trailOf(value: Value | undefined): ts.Node[] {
  const nodes: ts.Node[] = [];
  for (let step = value; step; step = step.from) if (step.node) nodes.push(step.node);
  return nodes;
}

/** The values that this one was directly computed from. */
export function inputsOf(value: Value | undefined): readonly Value[] {
  return value ? (value.inputs ?? inputsOf(value.from)) : [];
}

/** A value, and every value that it was computed or read from. */
export function originsOf(value: Value): Set<Value> {
  const origins = new Set([value]);
  for (const one of origins) for (const input of inputsOf(one)) origins.add(input);
  return origins;
}

const digests = new WeakMap<Content, string>();

/** Equal for values that hold the same. It is only ever compared. */
export function digestOf({ content }: Value): string {
  if (content.kind !== "list" && content.kind !== "object") return String(content.id.serial);
  let digest = digests.get(content);
  if (digest === undefined) {
    const parts =
      content.kind === "list"
        ? content.items.map(digestOf)
        : [...content.members].map(([name, member]) => `${name}:${digestOf(member)}`);
    digests.set(
      content,
      (digest = `${content.id.serial}${content.open ? "+" : ""}[${parts.join()}]`),
    );
  }
  return digest;
}
