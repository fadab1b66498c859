import { ts } from "../program/compiler";
import type { Identity } from "./Identity";

/** A function that is under way, and the call that entered it or that it was handed to. */
export interface Caller {
  readonly callee: ts.Node;
  readonly call: ts.Node;
}

/** The calls that have led to the frame with this identity, innermost first. */
export function callersOf(id: Identity | undefined): Caller[] {
  if (id?.kind === "result" && id.operation === "nth") return callersOf(id.operands[0]);
  if (id?.kind !== "made") return [];
  const { node, during } = id;
  return ts.isFunctionLike(node) && during?.kind === "made"
    ? [{ callee: node, call: during.node }, ...callersOf(during.during)]
    : callersOf(during);
}
