import { ts } from "ts-morph";
import type { Value } from "../domain/model";
import { typeOf } from "../domain/typeOf";
import { inputsOf, trailOf } from "../domain/values";
import { namePathOf, quote } from "../program/syntax";
import { membersOf } from "../program/types";
import { viewOf } from "../program/View";
import type { AppSummary } from "../summaries/AppSummary";
import { isChecked } from "../summaries/untrusted/isChecked";
import type { Rule } from "./Rule";
import { traceText } from "./shared/untrusted";

const { NumberLike, BigIntLike, BooleanLike, Never } = ts.TypeFlags;

/** `<%- %>` prints text that the app's author did not write, and that nothing has escaped. */
export const unescapedOutput: Rule = {
  code: "unescaped-output",
  severity: "warning",
  *checkView({ summary }, app) {
    for (const { node, unescaped, path } of summary.events("print")) {
      const open = unescaped.filter(
        (part) => !cannotHoldHtml(part, app) && !isChecked(part, path, "markup", app.program),
      );
      if (open.length === 0) continue;
      const printed = (node as ts.CallExpression).arguments[0]!;
      const trace = open.map((part) => traceText(part, path, "markup", app)).find(Boolean);
      const message =
        `${quote(printed)} is printed unescaped, so a visitor's text could become HTML. ` +
        `Print it with <%= %>, or mark it "qframe-ignore unescaped-output".`;
      yield { at: printed, message, way: trace?.way };
    }
  },
};

function cannotHoldHtml(value: Value, app: AppSummary): boolean {
  const made = trailOf(value).at(-1);
  const isJson =
    made &&
    ts.isCallExpression(made) &&
    namePathOf(made.expression)?.join(".") === "JSON.stringify";
  if (isJson && inputsOf(value)[1]) return isOnlyNumbers(inputsOf(value)[1]!, app);
  const members = presentTypesOfValue(value, app);
  // A union of constants is the author's own text.
  const isHarmless = (type: ts.Type): boolean =>
    Boolean(type.flags & (NumberLike | BigIntLike | BooleanLike | Never)) ||
    (type.isStringLiteral() && type.value !== "");
  return members?.every(isHarmless) ?? false;
}

/** Whether a value is a number or a list of numbers, such as the data of a chart. */
function isOnlyNumbers(value: Value, app: AppSummary): boolean {
  const isNumber = ({ flags }: ts.Type): boolean => Boolean(flags & (NumberLike | BooleanLike));
  const isRight = (type: ts.Type): boolean =>
    membersOf(type.getNumberIndexType() ?? type).every(isNumber);
  return presentTypesOfValue(value, app)?.every(isRight) ?? false;
}

function presentTypesOfValue(value: Value, app: AppSummary): readonly ts.Type[] | undefined {
  const typed = typeOf(value, app.program, (node) => app.typedViews().get(viewOf(node)!)?.types);
  return typed && membersOf(typed.type.getNonNullableType());
}
