import { ts } from "./compiler";

const { Any, Unknown, Never, NonPrimitive, Instantiable, Undefined, Null } = ts.TypeFlags;

export type Primitive = string | number | boolean | null | undefined;

/** The members of a union. Any other type is its own only member. */
export function membersOf(type: ts.Type): readonly ts.Type[] {
  return type.isUnion() ? type.types : [type];
}

/** What an expression can be when it is neither `null` nor `undefined`. */
export function presentTypesOf(node: ts.Node, checker: ts.TypeChecker): readonly ts.Type[] {
  return membersOf(checker.getTypeAtLocation(node).getNonNullableType());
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

export function isAnyOrUnknown(type: ts.Type | undefined): boolean {
  return type !== undefined && (type.flags & (Any | Unknown)) !== 0;
}

/** Whether a type says too little to check anything against. */
export function isVague(type: ts.Type, checker: ts.TypeChecker): boolean {
  return membersOf(type).some((member) => {
    const item = checker.isArrayType(member) && member.getNumberIndexType();
    // Narrowing `unknown` by a test gives such a type.
    const isBare =
      member.flags & ts.TypeFlags.Object &&
      !member.symbol?.declarations &&
      member.getProperties().length === 0;
    return (
      member.flags & (Any | Unknown | Never | NonPrimitive | Instantiable) ||
      (item && item.flags & (Any | Unknown | Instantiable)) ||
      isBare
    );
  });
}

/** The constants that a type allows, if it allows nothing else. */
export function constantsOf(type: ts.Type, checker: ts.TypeChecker): Primitive[] | undefined {
  const members = membersOf(type);
  const constants = members.flatMap((member): Primitive[] => {
    if (member.isStringLiteral() || member.isNumberLiteral()) return [member.value];
    if (member.flags & (Undefined | Null)) return [member.flags & Null ? null : undefined];
    if (member.flags & ts.TypeFlags.BooleanLiteral) {
      return [checker.isTypeAssignableTo(member, checker.getTrueType())];
    }
    return [];
  });
  return constants.length === members.length ? constants : undefined;
}
