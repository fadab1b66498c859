import type { Caller } from "../../domain/callersOf";
import type { AppProgram } from "../../program/AppProgram";
import { ts } from "../../program/compiler";
import {
  isNamed,
  logicalOperators,
  methodCalledBy,
  namePathOf,
  nodesIn,
  operatorOf,
} from "../../program/syntax";
import { isAnyOrUnknown, isPromise, membersOf } from "../../program/types";

/** These give what their callback gives, or wait for it. */
const passOn = new Set<unknown>(["then", "execute", "transaction"]);

/**
 * Follows a promise or a query builder outwards, through the calls that led to it, to the
 * expression whose value nothing takes. It gives nothing if the value is used, or may be.
 */
export function whereDropped(
  start: ts.Node,
  kind: "promise" | "builder",
  callers: readonly Caller[],
  program: AppProgram,
): ts.Node | undefined {
  const follow = (node: ts.Node, depth: number, isList = false): ts.Node | undefined => {
    const { parent } = node;
    const onward = (next = parent): ts.Node | undefined => follow(next, depth, isList);
    if (ts.isExpressionStatement(parent)) return node;
    if (ts.isAwaitExpression(parent)) {
      // To await a list, or a builder that was made right here, does nothing.
      if (isList || (kind === "builder" && depth === 0)) return node;
      return kind === "promise" ? leave(parent, depth, false) : onward();
    }
    if (ts.isReturnStatement(parent) || ts.isArrowFunction(parent))
      return leave(node, depth, isList);
    if (passesValueOn(parent, node)) return onward();
    if (ts.isArrayLiteralExpression(parent)) return follow(parent, depth, true);
    if (ts.isVariableDeclaration(parent)) return isNeverUsed(parent, program) ? node : undefined;
    if (ts.isCallExpression(parent) && namePathOf(parent.expression)?.[0] === "Promise") {
      return follow(parent, depth);
    }
    if (kind === "builder") {
      const isUncalled = ts.isPropertyAccessExpression(parent) && !methodCalledBy(parent.parent);
      return isUncalled && parent.name.text.startsWith("execute") ? onward() : undefined;
    }
    if (methodCalledBy(parent) === "push") return isOnlyFilled(parent, program) ? node : undefined;
    const method = ts.isPropertyAccessExpression(parent) && methodCalledBy(parent.parent);
    const leavesFailure =
      method === "finally" ||
      (method === "then" && (parent.parent as ts.CallExpression).arguments.length < 2);
    if (leavesFailure) return onward(parent.parent);
    return ts.isCallExpression(parent) && typesAt(parent).every(isPromise)
      ? follow(parent, depth)
      : undefined;
  };

  /** Goes on at the call of the function that a node is in. */
  const leave = (node: ts.Node, depth: number, isList: boolean): ts.Node | undefined => {
    const { callee, call } = callers[depth] ?? {};
    if (
      !call ||
      !ts.isCallExpression(call) ||
      callee !== ts.findAncestor(node.parent, ts.isFunctionLike)
    )
      return undefined;
    const method = methodCalledBy(call) ?? namePathOf(call.expression)?.at(-1);
    if (method === "forEach") return call;
    if (method === "map" || method === "flatMap") return follow(call, depth + 1, true);
    if (callee!.parent === call)
      return passOn.has(method) ? follow(call, depth + 1, isList) : undefined;
    const givesIt =
      kind === "builder" ||
      isList ||
      typesAt(call).some((type) => isPromise(type) || isAnyOrUnknown(type));
    return givesIt ? follow(call, depth + 1, isList) : undefined;
  };

  const typesAt = (node: ts.Node): readonly ts.Type[] =>
    membersOf(program.checker.getTypeAtLocation(node));
  return program.ownerOf(start) === "app" ? follow(start, 0) : undefined;
}

function passesValueOn(parent: ts.Node, node: ts.Node): boolean {
  if (ts.isConditionalExpression(parent)) return parent.condition !== node;
  if (ts.isBinaryExpression(parent))
    return logicalOperators.has(operatorOf(parent)) && parent.right === node;
  return (
    ts.isParenthesizedExpression(parent) ||
    ts.isAssertionExpression(parent) ||
    ts.isNonNullExpression(parent)
  );
}

/** A variable that only ever gets further clauses, as in `query = query.where(…)`, is not used either. */
function isNeverUsed({ name }: ts.VariableDeclaration, program: AppProgram): boolean {
  const scope = ts.findAncestor(name, ts.isFunctionLike);
  if (!scope || !ts.isIdentifier(name)) return false;
  const isReassignment = (node: ts.Node): boolean =>
    operatorOf(node) === "=" && isNamed((node as ts.BinaryExpression).left, name.text);
  return nodesIn(scope, ts.isIdentifier)
    .filter(
      (one) =>
        one !== name && one.text === name.text && program.symbolOf(one) === program.symbolOf(name),
    )
    .every((use) => ts.findAncestor(use, isReassignment));
}

/** Whether `push` is all that is ever done with a function's own list. */
function isOnlyFilled(push: ts.Node, program: AppProgram): boolean {
  const list = ((push as ts.CallExpression).expression as ts.PropertyAccessExpression).expression;
  const declared = ts.isIdentifier(list) ? program.symbolOf(list)?.valueDeclaration : undefined;
  const scope = ts.findAncestor(declared, ts.isFunctionLike);
  if (!declared || !scope || !ts.isVariableDeclaration(declared)) return false;
  if (!declared.initializer || !ts.isArrayLiteralExpression(declared.initializer)) return false;
  return nodesIn(scope, ts.isIdentifier)
    .filter((one) => one !== declared.name && isNamed(list, one.text))
    .every(
      (use) =>
        methodCalledBy(use.parent.parent) === "push" && ts.isPropertyAccessExpression(use.parent),
    );
}
