import { ts } from "../../program/compiler";
import { isAnyOrUnknown, membersOf } from "../../program/types";
import type { Column } from "../../summaries/database/Scratch";

const { Null, Undefined, StringLike, NumberLike } = ts.TypeFlags;

/** What a column's type allows in a select or an insert, with Kysely's `ColumnType` opened. */
export function typesOf(
  column: ts.Symbol,
  use: "select" | "insert",
  checker: ts.TypeChecker,
): readonly ts.Type[] {
  return membersOf(checker.getTypeOfSymbol(column)).flatMap((member) => {
    const side = member.getProperty(`__${use}__`);
    return membersOf(side ? checker.getTypeOfSymbol(side) : member);
  });
}

export function allowsAbsence(types: readonly ts.Type[]): boolean {
  return types.some((type) => isAnyOrUnknown(type) || type.flags & (Null | Undefined));
}

/** What a column gives, if that is none of what these types claim. */
export function otherKindOf({ type }: Column, claimed: readonly ts.Type[]): string | undefined {
  const present = claimed.filter(({ flags }) => !(flags & (Null | Undefined)));
  const claims = (test: (one: ts.Type) => unknown): boolean =>
    present.length > 0 && present.every(test);
  const isDate = (one: ts.Type): boolean => one.symbol?.name === "Date";
  if (/char|text/.test(type))
    return claims((one) => one.flags & NumberLike || isDate(one)) ? "text" : undefined;
  if (/date|time/.test(type)) return claims(isDate) ? "text" : undefined;
  const isInteger = /^(int|integer|smallint|tinyint)$/.test(type);
  return isInteger && claims((one) => one.flags & StringLike || isDate(one))
    ? "a number"
    : undefined;
}

/** The words that a column's type lists, if it allows no other text. */
export function wordsOf(column: ts.Symbol, checker: ts.TypeChecker): string[] | undefined {
  const present = typesOf(column, "select", checker).filter(
    ({ flags }) => !(flags & (Null | Undefined)),
  );
  const words = present.flatMap((type) => (type.isStringLiteral() ? type.value : []));
  return words.length > 0 && words.length === present.length ? words : undefined;
}
