import { ts } from "ts-morph";
import type { Value } from "../domain/model";
import { typeOf } from "../domain/typeOf";
import { quote } from "../program/syntax";
import { membersOf } from "../program/types";
import { viewOf } from "../program/View";
import type { AppSummary } from "../summaries/AppSummary";
import type { Rule } from "./Rule";

const { NumberLike, BigIntLike, BooleanLike } = ts.TypeFlags;

/** `<%- %>` prints text that the app's author did not write, and that nothing has escaped. */
export const unescapedOutput: Rule = {
  code: "unescaped-output",
  severity: "warning",
  *checkView({ summary }, app) {
    for (const { node, unescaped } of summary.events("print")) {
      if (unescaped.every((part) => cannotHoldHtml(part, app))) continue;
      const printed = (node as ts.CallExpression).arguments[0]!;
      const message =
        `${quote(printed)} is printed unescaped, so a visitor's text could become HTML. ` +
        `Print it with <%= %>, or mark it "qframe-ignore unescaped-output".`;
      yield { at: printed, message };
    }
  },
};

function cannotHoldHtml(value: Value, app: AppSummary): boolean {
  const typed = typeOf(value, app.program, (node) => app.typedViews().get(viewOf(node)!)?.types);
  const members = typed && membersOf(typed.type.getNonNullableType());
  // A union of constants is the author's own text.
  const isHarmless = (type: ts.Type): boolean =>
    Boolean(type.flags & (NumberLike | BigIntLike | BooleanLike)) ||
    (type.isStringLiteral() && type.value !== "");
  return members?.every(isHarmless) ?? false;
}
