import { ts } from "../../program/compiler";
import { isAsync, isNamed, testingMethods, withoutParentheses } from "../../program/syntax";
import type { AppProgram } from "../../program/AppProgram";
import {
  contains,
  equalityOperators,
  isJavaScript,
  logicalOperators,
  methodCalledBy,
} from "../../program/syntax";
import { namePathOf, operatorOf, quote, targetOf } from "../../program/syntax";
import { isPromise, membersOf } from "../../program/types";
import type { Problem } from "../Rule";
import { isCondition } from "../common/uses";

const promiseMembers = new Set(["then", "catch", "finally"]);

/** The places in one function at which a promise stands where its result was meant. */
export function misusedPromisesIn(
  node: ts.FunctionLikeDeclaration,
  program: AppProgram,
): Problem[] {
  const problems: Problem[] = [];
  const visit = (one: ts.Node): void => {
    const misuse = ts.isExpression(one) && misuseAt(one);
    const inner = withoutCasts(one);
    if (misuse && isAlwaysPromise(inner, program)) {
      problems.push({
        at: inner,
        message: `${quote(inner)} is a promise, ${misuse}. Await it.`,
        isHarmless: true,
      });
    }
    if (isLeftRunning(one, program)) {
      const message = `Nothing waits for ${quote(one, "this")}, so the page may be made before it has finished. Await it.`;
      problems.push({ at: one, message, isHarmless: true });
    }
    if (isAsync(one) && methodCalledBy(one.parent) === "forEach" && contains(one, isSave)) {
      const message =
        "forEach() does not wait for this function, so the page may be made before it saves. Use a loop with await.";
      problems.push({ at: one, message, isHarmless: true });
    }
    if (isTestingCallback(one) && givesPromise(one, program)) {
      problems.push(unawaitedCallback(one.parent));
    }
    // An inner function is looked at on its own, if a request runs it.
    if (!ts.isFunctionLike(one)) ts.forEachChild(one, visit);
  };
  if (node.body) visit(node.body);
  return problems;
}

/** What goes wrong if a promise stands at this place. */
function misuseAt(node: ts.Expression): string | undefined {
  const { parent } = node;
  if (isCondition(node) || isGivenToBoolean(node)) return "which always counts as true";
  if (ts.isTemplateSpan(parent) && !ts.isTaggedTemplateExpression(parent.parent.parent)) {
    return "which becomes the text [object Promise]";
  }
  if (ts.isSwitchStatement(parent)) return "which matches no case";
  if (ts.isSpreadAssignment(parent)) return "which has nothing to spread";
  if (ts.isBinaryExpression(parent)) {
    const operator = operatorOf(parent)!;
    if (operator === "??" && parent.left === node) return "which is never missing";
    if (equalityOperators.has(operator)) {
      return isNullLiteral(parent.left) ||
        isNullLiteral(parent.right) ||
        isConstantLike(parent, node)
        ? "so this comparison always gives the same"
        : undefined;
    }
    const takesAnything =
      logicalOperators.has(operator) ||
      targetOf(parent) ||
      ["instanceof", "in", ","].includes(operator);
    return takesAnything ? undefined : "which is no text and no number";
  }
  if (isJavaScript(node) && ts.isVariableDeclaration(parent) && !ts.isIdentifier(parent.name)) {
    return parent.initializer === node ? "which has nothing to take apart" : undefined;
  }
  // In TypeScript the compiler reports a property that a promise lacks, unless a cast hides it.
  if (
    !(isJavaScript(node) || isCast(node)) ||
    !ts.isPropertyAccessExpression(parent) ||
    parent.expression !== node
  )
    return undefined;
  return promiseMembers.has(parent.name.text)
    ? undefined
    : `which has no property "${parent.name.text}"`;
}

function isCast(node: ts.Expression): boolean {
  return ts.isAssertionExpression(withoutParentheses(node));
}

function withoutCasts(node: ts.Node): ts.Node {
  const isWrapper = ts.isParenthesizedExpression(node) || ts.isAssertionExpression(node);
  return isWrapper ? withoutCasts(node.expression) : node;
}

function isGivenToBoolean({ parent }: ts.Node): boolean {
  return ts.isCallExpression(parent) && isNamed(parent.expression, "Boolean");
}

function isTestingCallback(node: ts.Node): boolean {
  const { parent } = node;
  return (
    testingMethods.has(methodCalledBy(parent)) &&
    (parent as ts.CallExpression).arguments[0] === node
  );
}

function givesPromise(callback: ts.Node, { checker }: AppProgram): boolean {
  const [signature] = checker.getTypeAtLocation(callback).getCallSignatures();
  return signature !== undefined && isPromise(signature.getReturnType());
}

/** The problem with a call such as `rows.filter(async …)`. */
export function unawaitedCallback(call: ts.Node): Problem {
  const message = `${methodCalledBy(call)}() does not wait for this function, so its promise always counts as true. Use a loop with await.`;
  return { at: (call as ts.CallExpression).arguments[0]!, message, isHarmless: true };
}

function isNullLiteral(node: ts.Node): boolean {
  return node.kind === ts.SyntaxKind.NullKeyword || namePathOf(node)?.join() === "undefined";
}

/** Two promises may be compared on purpose, to see whether they are the same one. */
function isConstantLike({ left, right }: ts.BinaryExpression, promise: ts.Node): boolean {
  return ts.isCallExpression(promise) || !namePathOf(promise === left ? right : left);
}

/**
 * A value that may also be missing is tested on purpose, as a cached promise is. Only calls, and
 * the variables that hold their results, are asked for their types, because types are costly.
 */
function isAlwaysPromise(node: ts.Node, program: AppProgram): boolean {
  const declaration = ts.isIdentifier(node) ? program.symbolOf(node)?.valueDeclaration : undefined;
  const origin =
    declaration && ts.isVariableDeclaration(declaration) ? declaration.initializer : node;
  const call = origin && withoutCasts(origin);
  if (!call || !ts.isCallExpression(call)) return false;
  // A cast changes the type of a constant, and not its value.
  const isFixed = declaration && ts.getCombinedNodeFlags(declaration) & ts.NodeFlags.Const;
  return membersOf(program.checker.getTypeAtLocation(isFixed ? call : node)).every(isPromise);
}

/** A command, or a function that is given the request, works for the page. `void` says that it need not. */
function isLeftRunning(node: ts.Node, program: AppProgram): boolean {
  if (!ts.isCallExpression(node) || !ts.isExpressionStatement(node.parent)) return false;
  const isRequest = (argument: ts.Node): boolean =>
    ts.isIdentifier(argument) &&
    program.checker.getTypeAtLocation(argument).symbol?.name === "RequestHelper";
  return node.arguments.some(isRequest) && isAlwaysPromise(node, program);
}

function isSave(node: ts.Node): boolean {
  return methodCalledBy(node) === "saveVar";
}
