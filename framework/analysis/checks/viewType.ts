import { ts } from "../program/compiler";
import { nodeAt, nodesIn, quote } from "../program/syntax";
import { isPromise, presentTypesOf } from "../program/types";
import type { Rule } from "./Rule";
import { isCondition } from "./common/uses";
import { judgeDiagnostic } from "./viewType/diagnostics";
import { checkUrlArguments } from "./viewType/urlArguments";
import { checkUsesOfThis } from "./viewType/usesOfThis";

/** A view misuses a type. Each of the compiler's complaints counts, unless JavaScript makes it moot. */
export const viewType: Rule = {
  code: "view-type",
  severity: "error",
  *checkView(view, app) {
    const { code, types, checker } = view;
    for (const diagnostic of types.program.getSemanticDiagnostics(code.source)) {
      const { start = 0, length = 0 } = diagnostic;
      if (start < code.body.pos) continue;
      const node = nodeAt(code.source, start, start + length);
      const text = ts.flattenDiagnosticMessageText(diagnostic.messageText, "\n").split("\n")[0]!;
      const problem = judgeDiagnostic(diagnostic.code, { node, text, view, app });
      if (problem) yield problem;
    }
    for (const node of nodesIn(code.body, isCondition)) {
      if (!presentTypesOf(node, checker).some(isPromise) || ts.isBinaryExpression(node)) continue;
      const message = `${quote(node)} is a promise, which always counts as true. Await it before saving it.`;
      yield { at: node, message };
    }
    yield* checkUrlArguments(view, app);
    yield* checkUsesOfThis(view);
  },
};
