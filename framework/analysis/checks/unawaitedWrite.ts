import type { Caller } from "../domain/callersOf";
import { effectsOf } from "../domain/effects";
import type { Effect } from "../domain/model";
import { isWrite } from "../libraries/kysely/isWrite";
import type { AppProgram } from "../program/AppProgram";
import { ts } from "../program/compiler";
import { methodCalledBy, quote } from "../program/syntax";
import { isPromise } from "../program/types";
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
      const queries = effectsOf("query", effects).filter(isWrite);
      const writes = [
        ...queries.map(({ node, callers }) => ({ node, callers, place: "the database" })),
        ...fileWritesIn(effects, program).map((write) => ({ ...write, place: "the disk" })),
      ];
      for (const { node, callers, place } of writes) {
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
          message: `${quote(at)} writes to ${place}, and nothing waits for it. The answer may come first, and a failure would stop the server. ${advice}`,
        };
      }
    }
  },
};

const fileWriters = /(^|\.)(writeFile|appendFile|copyFile|cp|rename|mkdir|rm|rmdir|unlink)$/;

/** The calls that change files and give a promise. A sink's own node is an argument. */
function fileWritesIn(
  effects: readonly Effect[],
  { checker }: AppProgram,
): { node: ts.Node; callers: readonly Caller[] }[] {
  return effectsOf("sink", effects)
    .filter(({ sink, name }) => sink === "path" && fileWriters.test(name))
    .map(({ node, callers }) => ({ node: node.parent, callers }))
    .filter(({ node }) => ts.isCallExpression(node) && isPromise(checker.getTypeAtLocation(node)));
}
