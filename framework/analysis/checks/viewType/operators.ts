import { findMisspelling, suggest } from "../../../errors";
import { ts } from "../../program/compiler";
import { operatorOf, quote, withoutParentheses } from "../../program/syntax";
import { constantsOf, isObject, isPromise, presentTypesOf } from "../../program/types";
import { isAssignedInView } from "../common/inferredTypes";
import type { Complaint, Judge } from "./Complaint";

/** The compiler says that two sides of a comparison, or a `case` and its `switch`, are never equal. */
export const judgeComparison: Judge = (complaint) => {
  const { node, text, view } = complaint;
  const { checker } = view;
  const sides = sidesOf(node)?.map(withoutParentheses);
  if (!sides || sides.some((side) => mayBeOtherwise(side, complaint))) return undefined;
  const types = sides.map((side) => checker.getTypeAtLocation(side).getNonNullableType());
  const kinds = types.map((type) => checker.getBaseTypeOfLiteralType(type));
  // `==` converts text, numbers and booleans into one another.
  const isLoose = operatorOf(node) === "==" || operatorOf(node) === "!=";
  if (isLoose && kinds[0] !== kinds[1] && !types.some(isObject)) return undefined;

  const written = sides.find(ts.isStringLiteralLike);
  const other = sides.find((side) => side !== written)!;
  const choices = constantsOf(checker.getTypeAtLocation(other).getNonNullableType(), checker) ?? [];
  // One page may pass one constant where another, not yet written, will pass the other.
  if (choices.length === 1 && !ts.isTypeOfExpression(other)) return undefined;
  const misspelling = written && findMisspelling(written.text, choices.map(String));
  return {
    at: misspelling ? written : node,
    message: text + suggest(misspelling),
    misspelling,
    isHarmless: true,
  };
};

function sidesOf(node: ts.Node): ts.Expression[] | undefined {
  if (ts.isBinaryExpression(node)) return [node.left, node.right];
  const { parent } = node;
  return ts.isCaseClause(parent) ? [parent.parent.parent.expression, parent.expression] : undefined;
}

/** JavaScript infers only what a variable started as, and a callback may have changed it since. */
function mayBeOtherwise(node: ts.Expression, { view, app }: Complaint): boolean {
  return app.program.isRetyped(node, view.types) || isAssignedInView(node);
}

/** JavaScript computes with text and dates too. An object, a promise or a function gives NaN. */
export const judgeArithmetic: Judge = (complaint) => {
  const { node, view } = complaint;
  const { checker } = view;

  if (operatorOf(node) === "+" || operatorOf(node) === "+=") return undefined;
  const hasNoNumber = (type: ts.Type): boolean =>
    isObject(type) &&
    !type.getProperties().some(({ name }) => name === "valueOf") &&
    (type.getProperties().length > 0 || type.getCallSignatures().length > 0);
  const operands = ts.isBinaryExpression(node) ? [node.left, node.right] : [node as ts.Expression];
  const faulty = operands.find(
    (one) => !mayBeOtherwise(one, complaint) && presentTypesOf(one, checker).every(hasNoNumber),
  );
  if (!faulty) return undefined;
  const type = checker.getTypeAtLocation(faulty);
  const fix = isPromise(type) ? " Await it before saving it." : "";
  return {
    at: faulty,
    message: `${quote(faulty)} is no number: its type is ${checker.typeToString(type)}.${fix}`,
    isHarmless: true,
  };
};
