import { effectsOf } from "../../domain/effects";
import type { Effect } from "../../domain/model";
import { trailOf } from "../../domain/values";
import type { AppProgram } from "../../program/AppProgram";
import { ts } from "../../program/compiler";
import { contains, fingerprintOf, methodCalledBy, quote } from "../../program/syntax";
import { targetOf, testingMethods } from "../../program/syntax";
import { constantsOf, isPromise, membersOf } from "../../program/types";
import type { Problem } from "../Rule";
import { unawaitedCallback } from "./misusedPromises";

/** The tests to which a walk has seen a promise come, through any variables, objects and helpers. */
export function* testedPromises(
  effects: readonly Effect[],
  program: AppProgram,
): Iterable<Problem> {
  for (const { node, value } of effectsOf("testedPromise", effects)) {
    if (testingMethods.has(methodCalledBy(node))) {
      yield unawaitedCallback(node);
      continue;
    }
    const tested = trailOf(value).find(
      (one) => !ts.isParenthesizedExpression(one) && !ts.isBinaryExpression(one),
    );
    if (!tested || program.ownerOf(tested) !== "app" || isTestedOnPurpose(tested, program))
      continue;
    const message = `${quote(tested)} is a promise, which always counts as true. Await it.`;
    yield { at: tested, message, isHarmless: true };
  }
}

/** Code may ask whether there is a promise, in order to wait for it or else to make one. */
function isTestedOnPurpose(tested: ts.Node, { checker }: AppProgram): boolean {
  const type = checker.getTypeAtLocation(tested);
  const others = membersOf(type).filter((member) => !isPromise(member));
  // Beside a type that can be true as well, the test does not tell whether there is a promise.
  const isAbsence = (member: ts.Type): boolean =>
    !!(member.flags & ts.TypeFlags.Void) || !!constantsOf(member, checker)?.every((one) => !one);
  if (others.length > 0 && others.every(isAbsence)) return true;
  if (ts.isCallExpression(tested)) return false;
  const usesPromise = (node: ts.Node): boolean => {
    const isHandedOn = ts.isAwaitExpression(node) || ts.isReturnStatement(node);
    const isChained = ts.isPropertyAccessExpression(node) && node.name.text === "then";
    const subject = isHandedOn || isChained ? node.expression : targetOf(node);
    return node.end > tested.end && !!subject && fingerprintOf(subject) === fingerprintOf(tested);
  };
  return contains(ts.findAncestor(tested, ts.isFunctionLike) ?? tested, usesPromise);
}
