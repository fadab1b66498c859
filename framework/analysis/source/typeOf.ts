import { ts } from "ts-morph";
import type { Primitive, Sources, Value } from "../walk/Value";
import { isRetyped } from "./isRetyped";

const { Any, Unknown, Never, NonPrimitive, Instantiable, Undefined, Null } = ts.TypeFlags;

export function membersOf(type: ts.Type): readonly ts.Type[] {
  return type.isUnion() ? type.types : [type];
}

/** A branded string is no object. */
export function isObject(type: ts.Type): boolean {
  return type.isIntersection()
    ? type.types.every(isObject)
    : Boolean(type.flags & ts.TypeFlags.Object);
}

export function isPromise(type: ts.Type): boolean {
  return type.symbol?.name === "Promise";
}

/** The expressions and declarations that a value came through, latest first. */
export function trailOf(value: Value | undefined): ts.Node[] {
  const nodes: ts.Node[] = [];
  for (; value; value = value.from) if (value.node) nodes.push(value.node);
  return nodes;
}

/** The most telling type on a value's trail. */
export function typeOf(value: Value, sources: Sources): ts.Type | undefined {
  const { checker } = sources;
  if (value.list) return typeOf(value.list, sources)?.getNumberIndexType();
  let best: ts.Type | undefined;
  let widened = false;
  let awaited = false;
  for (let step: Value | undefined = value; step; step = step.from) {
    const { node } = step;
    awaited ||= step.awaited === true;
    if (!node || isRetyped(node, sources)) continue;
    awaited ||= ts.isAwaitExpression(node);
    if ((ts.isExpression(node) || ts.isFunctionDeclaration(node)) && (!best || widened)) {
      const declared = checker.getTypeAtLocation(node);
      const type = (awaited && checker.getAwaitedType(declared)) || declared;
      if (isVague(type, checker)) continue;
      if (!best || saysMore(type, best, checker)) best = type;
      widened = false;
    }
    widened ||= mayWiden(node);
  }
  return best;
}

/** A parameter, a member of a base class or one entry of many may be declared wider than it is. */
function mayWiden(node: ts.Node): boolean {
  return (
    ts.isParameter(node) ||
    ts.isElementAccessExpression(node) ||
    (ts.isBindingElement(node) && ts.isArrayBindingPattern(node.parent)) ||
    (!ts.isBlock(node) && /^(await )?this\./.test(node.getText()))
  );
}

function saysMore(type: ts.Type, than: ts.Type, checker: ts.TypeChecker): boolean {
  const [own, other] = [type, than].map((one) => {
    const whole = one.getNonNullableType();
    return (checker.isArrayType(whole) && whole.getNumberIndexType()) || whole;
  }) as [ts.Type, ts.Type];
  const keepsAll = other.getProperties().every(({ name }) => own.getProperty(name));
  return keepsAll && !other.getStringIndexType() && checker.isTypeAssignableTo(type, than);
}

function isVague(type: ts.Type, checker: ts.TypeChecker): boolean {
  return membersOf(type).some((member) => {
    const item = checker.isArrayType(member) && member.getNumberIndexType();
    return (
      member.flags & (Any | Unknown | Never | NonPrimitive | Instantiable) ||
      (item && item.flags & (Any | Unknown | Instantiable)) ||
      // What a test leaves of `unknown`.
      (member.flags & ts.TypeFlags.Object &&
        !member.symbol?.declarations &&
        member.getProperties().length === 0)
    );
  });
}

/** The constants that a value's type allows, if it is a list of them. */
export function literalsOf(value: Value, sources: Sources): Primitive[] | undefined {
  const { checker } = sources;
  for (const node of trailOf(value)) {
    // A view's types are only known once every page has been walked.
    if (!ts.isExpression(node) || sources.originOf(node) === "view") continue;
    const declared = checker.getTypeAtLocation(node);
    const members = membersOf(checker.getAwaitedType(declared) ?? declared);
    const literals = members.flatMap((member): Primitive[] => {
      if (member.isStringLiteral() || member.isNumberLiteral()) return [member.value];
      if (member.flags & (Undefined | Null)) return [member.flags & Null ? null : undefined];
      if (member.flags & ts.TypeFlags.BooleanLiteral)
        return [checker.typeToString(member) === "true"];
      return [];
    });
    if (literals.length === members.length) return literals;
  }
  return undefined;
}
