import { ts } from "ts-morph";
import { effectsOf } from "../domain/effects";
import { isWrite } from "../libraries/kysely/isWrite";
import { methodCalledBy, quote } from "../program/syntax";
import { whereDropped } from "./data/whereDropped";
import type { Rule } from "./Rule";

/** Nothing waits for a write, so the answer may come before it, and its failure ends the process. */
export const unawaitedWrite: Rule = {
  code: "unawaited-write",
  severity: "warning",
  *check({ commands, program }) {
    const isRequest = (node: ts.Node): boolean =>
      ts.isIdentifier(node) &&
      program.checker.getTypeAtLocation(node).symbol?.name === "RequestHelper";
    for (const { effects } of commands.values()) {
      for (const { node, callers } of effectsOf("query", effects).filter(isWrite)) {
        const at = whereDropped(node, "promise", callers, program);
        // `missing-await` reports each call that is given the request.
        if (!at || (ts.isCallExpression(at) && at.arguments.some(isRequest))) continue;
        const isLoop =
          ts.isCallExpression(at) &&
          at.arguments.some(ts.isFunctionLike) &&
          /^(forEach|map|flatMap)$/.test(methodCalledBy(at) ?? "");
        const advice = isLoop ? "Use a loop with await." : "Await it.";
        yield {
          at,
          message: `${quote(at)} writes to the database, and nothing waits for it. The answer may come first, and a failure would stop the server. ${advice}`,
        };
      }
    }
  },
};
