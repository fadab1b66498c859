import { CMD_SUCCESS } from "../../rules/Status";
import { effectsOf } from "../domain/effects";
import type { EffectOf } from "../domain/model";
import { ts } from "../program/compiler";
import { contains, isInside, targetOf, userOf } from "../program/syntax";
import type { Rule } from "./Rule";

/** A command adds an error to its form, and goes on to succeed. */
export const lostError: Rule = {
  code: "lost-error",
  severity: "warning",
  *check({ commands }) {
    for (const { name, effects, outcomes, isComplete } of commands.values()) {
      const statements = effectsOf("fieldError", effects).flatMap(statementsThatAdd);
      for (const statement of isComplete ? new Set(statements) : []) {
        const branch = branchOf(statement);
        if (contains(branch, mayLeave)) continue;
        const body = ts.findAncestor(statement, ts.isFunctionLike)!;
        const later = outcomes.filter(
          ({ node }) => isInside(node, body) && node.pos > statement.pos,
        );
        // Any other way out may be meant for this error, unless it has one of its own.
        const hasOwnError = (status: ts.Node): boolean =>
          statements.some(
            ({ parent }) => parent === ts.findAncestor(status, ts.isStatement)?.parent,
          );
        const successes = later.filter(({ status }) => status === CMD_SUCCESS);
        if (!later.every((one) => successes.includes(one) || hasOwnError(one.node))) continue;
        if (!successes.some(({ answer }) => answer?.kind.startsWith("redirect"))) continue;
        const message = `${name} goes on after this error and succeeds, so nobody sees it. Return Command.CMD_ERROR.`;
        yield { at: statement, message };
      }
    }
  },
};

/** The statement that adds an error, and the call of its helper if that drops what the helper returns. */
function statementsThatAdd({ node, callers: [caller] }: EffectOf<"fieldError">): ts.Statement[] {
  const own = ts.findAncestor(node, ts.isExpressionStatement);
  if (!own) return [];
  const user = caller && userOf(caller.call);
  const call = user && ts.isAwaitExpression(user) ? userOf(user) : user;
  const tellsInAnotherWay = (other: ts.Node): boolean =>
    other.pos > own.pos && (ts.isThrowStatement(other) || targetOf(other) !== undefined);
  const isDropped = call && ts.isExpressionStatement(call);
  return isDropped && !contains(caller!.callee, tellsInAnotherWay) ? [own, call] : [own];
}

function branchOf(statement: ts.Statement): ts.Node {
  return ts.isIfStatement(statement.parent) ? statement : statement.parent;
}

/** An assignment may set the status, or a flag that is tested later. */
function mayLeave(node: ts.Node): boolean {
  return ts.isReturnStatement(node) || ts.isThrowStatement(node) || targetOf(node) !== undefined;
}
