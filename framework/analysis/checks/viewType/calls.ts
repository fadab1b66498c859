import { ts } from "../../program/compiler";
import { isJavaScript, quote } from "../../program/syntax";
import { isObject, isPromise, membersOf, presentTypesOf } from "../../program/types";
import type { Problem } from "../Rule";
import { isAssignedInView, mayBeToldApart } from "../common/inferredTypes";
import { judgeAbsence } from "./absence";
import type { Complaint, Judge } from "./Complaint";

const { Never, Unknown, EnumLike } = ts.TypeFlags;

export const judgeCall: Judge = (complaint) => judgeUse("called", complaint);
export const judgeLoop: Judge = (complaint) => judgeUse("looped over", complaint);

function judgeUse(use: string, { node, view, app }: Complaint): Problem | undefined {
  const { checker } = view;
  const isName = ts.isPropertyAccessExpression(node.parent) && node.parent.name === node;
  const subject = isName ? node.parent : node;
  const type = checker.getTypeAtLocation(subject);
  const isOneType = !type.isUnion() || type.flags & ts.TypeFlags.Boolean;
  if (!isOneType || type !== type.getNonNullableType() || type.flags & (Never | Unknown))
    return undefined;
  if (app.program.isRetyped(subject, view.types) || isAssignedInView(subject)) return undefined;
  const fix = isPromise(type) ? " Await it before saving it." : "";
  return {
    at: node,
    message: `${quote(subject)} cannot be ${use}: its type is ${checker.typeToString(type)}.${fix}`,
  };
}

/** The declaration of the function that a call runs, as its author wrote it. */
function calleeOf(call: ts.CallLikeExpression, { view }: Complaint): ts.Declaration | undefined {
  const declaration = view.checker.getResolvedSignature(call)?.declaration;
  return view.types.originalsOf(declaration && [declaration])[0];
}

function isCall(node: ts.Node): node is ts.CallExpression | ts.NewExpression {
  return ts.isCallExpression(node) || ts.isNewExpression(node);
}

/** Too few arguments count. JavaScript ignores any that are too many. */
export const judgeArgumentCount: Judge = (complaint) => {
  const { node, text, view } = complaint;
  const call = ts.findAncestor(node, isCall);
  if (!call || (node !== call && node.end > call.expression.end)) return undefined;
  const callee = calleeOf(call, complaint);
  if (callee && isJavaScript(callee)) return undefined;
  const signatures = view.checker
    .getTypeAtLocation(call.expression)
    .getNonNullableType()
    .getCallSignatures();
  const isTooFew = signatures.some(
    ({ parameters }) => parameters.length > (call.arguments?.length ?? 0),
  );
  return isTooFew ? { at: node, message: `${quote(call.expression)}: ${text}` } : undefined;
};

/** An argument breaks the page if the helper calls a method that it lacks. Any other mismatch is a warning. */
export const judgeArgument: Judge = (complaint) => {
  const { node, text, view, app } = complaint;
  const { checker } = view;
  const call = node.parent;
  if (!isCall(call) || !ts.isExpression(node) || call.expression === node) return undefined;
  const callee = calleeOf(call, complaint);
  const wanted = checker.getContextualType(node);
  if (!callee || !wanted || isJavaScript(callee)) return undefined;
  if (app.program.isRetyped(node, view.types) || isAssignedInView(node)) return undefined;

  // Whether a value is there is judged where it is read from. A constant may have lost its exact type.
  const given = presentTypesOf(node, checker).filter(({ flags }) => !(flags & (Never | Unknown)));
  const options = membersOf(wanted.getNonNullableType());
  const isWrittenHere = ts.isLiteralExpression(node);
  const fits = (type: ts.Type): boolean =>
    checker.isTypeAssignableTo(type, wanted) ||
    options.some(
      (option) =>
        (option.flags & EnumLike && !isObject(type)) ||
        (!isWrittenHere && type === checker.getBaseTypeOfLiteralType(option)),
    );
  const misfits = given.filter((type) => !fits(type));
  if (misfits.length === 0) return judgeAbsence(complaint);
  if (misfits.length < given.length && mayBeToldApart(node, view, app)) return undefined;
  const isOtherKind = given.every((type) =>
    options.every((option) => isObject(option) !== isObject(type)),
  );

  if (app.program.ownerOf(callee) === "app") {
    const lacks = (method: string): boolean =>
      misfits.some((type) => !checker.getPropertyOfType(checker.getApparentType(type), method));
    const fails = view.summary
      .events("passed")
      .some((event) => event.node === node && event.method !== undefined && lacks(event.method));
    const isLiteral =
      ts.isObjectLiteralExpression(node) ||
      ts.isArrayLiteralExpression(node) ||
      ts.isFunctionLike(node);
    return isLiteral && !isOtherKind ? undefined : { at: node, message: text, isHarmless: !fails };
  }
  // The functions of the language convert one primitive to another, and a date to a number.
  const hasNoValue = (type: ts.Type): boolean =>
    isObject(type) &&
    !type.getProperty("getTime") &&
    !checker.isArrayLikeType(type) &&
    type.getProperties().length > 0;
  const wantsFunction = options.every((option) => option.getCallSignatures().length > 0);
  const isUseless = isOtherKind && (wantsFunction || given.every(hasNoValue));
  return isUseless ? { at: node, message: text, isHarmless: true } : undefined;
};
